import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { allow, email, keepLast, mask, minLength, model, ownedBy, string } from "fieldgate";
import { ROLES } from "../support/random-models.js";

/** Without `multipleOfPrecision`, Ajv divides in binary, and finds 0.07 no multiple of 0.01. */
export const makeAjv = (options) => addFormats(new Ajv({ strict: true, multipleOfPrecision: 9, ...options }));

export const userWith = (blueprints, options) =>
  model({
    name: "User",
    roles: ["support", "admin", "intern"],
    relations: { self: ownedBy("id") },
    policies: [allow("*", ["read", "create"]), allow("self", "update"), allow("admin")],
    ...options,
    blueprints: {
      id: string({ policies: [allow("*", "read")] }),
      name: string({ required: true, validators: [minLength(2)] }),
      email: string({
        required: true,
        validators: [email()],
        policies: [allow("*", "create"), allow(["self", "admin"])],
      }),
      phone: string({
        policies: [allow("*", "create"), allow(["self", "admin"]), mask("support", keepLast(4))],
      }),
      ...blueprints,
    },
  });

export const subsetsOf = (list) =>
  list.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);

/** A stranger, and an actor with each set of roles. */
export const EVERY_ACTOR = [null, ...subsetsOf(ROLES).map((roles) => ({ id: "u1", team: "t1", roles }))];

/** The record with each of a spec's relations true, false and unknown, in every combination. */
export function inEveryRelation(spec, record) {
  const values = {
    _owner: ["u1", "u2", undefined],
    _team: ["t1", "t2", undefined],
    _flag: [true, false, undefined],
  };
  return Object.values(spec.relations)
    .map(({ ownedBy: key, flag }) => key ?? flag)
    .reduce(
      (all, key) => all.flatMap((each) => values[key].map((value) => ({ ...each, [key]: value }))),
      [record],
    );
}

/** What a spec's relations answer for one of EVERY_ACTOR. */
export function answersFor(spec, actor, record) {
  const answer = ({ ownedBy: key, actorKey, flag }) => {
    if (flag) return record[flag] ?? undefined;
    return !actor ? false : record[key] === undefined ? undefined : record[key] === actor[actorKey];
  };
  return Object.fromEntries(Object.entries(spec.relations).map(([name, each]) => [name, answer(each)]));
}

/** Whether the text of a matrix takes in a case. It follows the manual, and shares nothing with the library. */
export function meets(who = "nobody", { actor, answers, scopes = [] }) {
  const words = { and: "&&", or: "||", anyone: true, nobody: false };
  const code = who.replace(/(not )?(unknown |in scope )?(\w+)/g, (_, not, sort, name) => {
    if (name in words) return words[name];
    if (sort === "unknown ") return answers[name] === undefined;
    if (sort) return scopes.includes(name) === !not;
    if (name in answers) return answers[name] === !not;
    return (name === "authenticated" ? !!actor : !!actor?.roles.includes(name)) === !not;
  });
  const fold = (flat) => flat.split(" || ").some((way) => !way.includes("false"));
  let rest = code;
  while (rest.includes("(")) rest = rest.replace(/\(([^()]*)\)/g, (_, flat) => fold(flat));
  return fold(rest);
}

/** Every blueprint of a spec, with its key in a matrix and its path for `can`. */
export function fieldsOf(spec) {
  const visit = (field, key, path) => {
    const parts = [
      ...Object.entries(field.fields ?? {}).map(([name, part]) => [part, name, [name]]),
      ...Object.entries(field.variants ?? {}).map(([name, part]) => [part, name, []]),
      ...(field.entry ? [[field.entry, "*", ["*"]]] : []),
      // Before a dictionary or a poly an index would be ambiguous, and may be left out.
      ...(field.item ? [[field.item, "*", field.item.entry || field.item.variants ? [] : ["0"]]] : []),
    ];
    const inside = parts.flatMap(([part, step, steps]) => visit(part, [...key, step], [...path, ...steps]));
    return [{ field, key: key.join("."), path, isLeaf: parts.length === 0 }, ...inside];
  };
  return visit({ fields: spec.blueprints }, [], []).slice(1);
}
