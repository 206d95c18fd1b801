// The policy rules once more, for specs of random models: slow, plain, and sharing no code with the
// planner. A `chain` is a model's spec, then each blueprint on the way down to a field.
import {
  fixedOf,
  HOOKS,
  isTransient,
  maskerOf,
  partsOf,
  specNamed,
  storedKeyOf,
} from "../support/random-models.js";

function rolesHeld(spec, actor) {
  if (actor == null) return [];
  const withInherited = (role) => [role, ...(spec.inherits[role] ?? []).flatMap(withInherited)];
  const declared = (actor.roles ?? []).filter((role) => spec.roles.includes(role));
  return ["authenticated", ...declared.flatMap(withInherited)];
}

/** True, false, or undefined for unknown. */
function relationHolds({ flag, ownedBy, actorKey }, { actor, record }) {
  if (!record) return false;
  if (flag) return record[flag] ?? undefined;
  if (actor?.[actorKey] == null || record[ownedBy] === null) return false;
  return record[ownedBy] === undefined ? undefined : record[ownedBy] === actor[actorKey];
}

/** Everything that policies are judged on. A create has no record. */
export function situation(spec, actor, scope, record) {
  return { spec, actor, scope, record, base: spec.scopes[scope] ?? scope };
}

function covers({ scopes }, { scope, base }) {
  const isWrite = base === "create" || base === "update";
  return scopes.some((name) => ["*", scope, base].includes(name) || (name === "write" && isWrite));
}

function applies(policy, at) {
  const holds = (name) => {
    const relation = at.spec.relations[name];
    if (relation) return relationHolds(relation, at) ?? policy.type === "deny";
    return name === "*" || rolesHeld(at.spec, at.actor).includes(name);
  };
  return covers(policy, at) && policy.who.some(holds) && policy.also.every(holds);
}

const firstThatApplies = (type, { policies = [] }, at) =>
  policies.find((policy) => policy.type === type && applies(policy, at));

const passesOnly = (at) =>
  at.spec.policies.every((policy) => policy.type !== "only" || !covers(policy, at) || applies(policy, at));

export const hasOwnList = ({ policies }) =>
  policies !== undefined &&
  (policies.length === 0 || policies.some(({ type }) => type !== "deny" && type !== "reserve"));

/** The nearest link with a list of its own. A later level of a tree inherits what the first does. */
function judgeOf(chain) {
  const link = chain.at(-1);
  if (chain.length === 1 || hasOwnList(link)) return link;
  return judgeOf(
    chain.slice(0, link.repeats ? chain.findLastIndex(({ tree }) => tree === link.repeats) : -1),
  );
}

/** Whether a chain ends at, or leads through, a field that is never stored. */
export const isInTransient = (chain) =>
  chain.some((link, at) => at > 0 && (at === 1 || chain[at - 1].fields) && isTransient(link));

/** The reserves that bind the actor on a choice. */
export function reservesOn(chain, at) {
  return chain
    .slice(chain.at(-2).item ? -2 : -1)
    .flatMap(({ policies = [] }) => policies)
    .filter((policy) => policy.type === "reserve" && !applies(policy, at));
}

/** "open", "closed", or the mask that applies. */
export function verdict(chain, at) {
  const below = chain.slice(1);
  const field = chain.at(-1);
  if (!passesOnly(at)) return "closed";
  if (chain.some((link) => firstThatApplies("deny", link, at))) return "closed";
  const gates = below.filter((link) => partsOf(link).length > 0 && hasOwnList(link));
  if (!gates.every((gate) => firstThatApplies("allow", gate, at))) return "closed";
  const isUnwritable = below.some(
    (link) => link.kind === "ref" || link.compute || fixedOf(link) !== undefined,
  );
  if (at.base !== "read" && isUnwritable) return "closed";
  if (at.base === "read" && (field.kind === "file" || isInTransient(chain))) return "closed";

  const parts = partsOf(field);
  if (parts.length > 0) return parts.some((part) => isVisible([...chain, part], at)) ? "open" : "closed";
  const judge = judgeOf(chain);
  if (firstThatApplies("allow", judge, at)) return "open";
  return (at.base === "read" && firstThatApplies("mask", judge, at)) || "closed";
}

export const isVisible = (chain, at) => verdict(chain, at) !== "closed";

export const recordExists = (at) =>
  Object.values(at.spec.blueprints).some((field) => isVisible([at.spec, field], at));

/** Whether the list that judges a field allows, and no deny on it or above it applies. */
export function listAllows(chain, at) {
  const judge = judgeOf(chain);
  return !chain.some((link) => firstThatApplies("deny", link, at)) && !!firstThatApplies("allow", judge, at);
}

export function mayDelete(at) {
  return passesOnly(at) && listAllows([at.spec], at);
}

const defined = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== undefined));

/** What a read of a well-formed record gives, or undefined where it does not exist for the actor. */
export function naiveRead(root, actor, scope, record, spec = root) {
  const at = situation(spec, actor, scope in spec.scopes ? scope : "read", record);

  const object = (chain, fields, stored, key) =>
    defined(
      Object.entries(fields).map(([name, field]) => [
        name,
        value([...chain, field], stored[storedKeyOf(name, field)], name === key),
      ]),
    );

  function value(chain, stored, isKey = false) {
    const field = chain.at(-1);
    const access = isKey ? "open" : verdict(chain, at);
    if (access === "closed" || stored === undefined) return undefined;
    if (stored === null) return field.nullable ? null : undefined;
    switch (field.kind) {
      case "container":
        return object(chain, field.fields, stored, chain.at(-2).item && chain.at(-2).key);
      case "collection":
        return stored.map((item) => value([...chain, field.item], item)).filter((item) => item !== undefined);
      case "dictionary":
        return defined(
          Object.entries(stored).map(([key, each]) => [key, value([...chain, field.entry], each)]),
        );
      case "poly": {
        const inner = value([...chain, field.variants[stored[field.key]]], stored);
        return inner && { [field.key]: stored[field.key], ...inner };
      }
      case "ref": {
        if (typeof stored !== "object") return undefined;
        return naiveRead(root, actor, scope, stored, specNamed(root, field.target));
      }
      default: {
        const plain = field.get ? HOOKS.get[field.kind](stored) : stored;
        return access === "open" ? plain : maskerOf(access.masker, field.kind)(plain);
      }
    }
  }

  return recordExists(at) ? object([spec], spec.blueprints, record) : undefined;
}

const CONVERT = {
  number: Number,
  decimal: (sent) => String(sent),
  boolean: (sent) => String(sent) === "true",
  date: (sent) => new Date(sent),
};

/** What a create makes of well-formed input, for a model without sanitizers or validators. */
export function naiveCreate(given, actor, scope, input) {
  // An only with a relation waits for the record to be stored, which never has the keys that these read.
  const waits = ({ type, who }) => type === "only" && who.some((name) => name in given.relations);
  const spec = { ...given, policies: given.policies.filter((policy) => !waits(policy)) };
  const at = situation(spec, actor, scope);
  const stripped = [];
  const refusals = [];
  if (!recordExists(at)) return { issues: [": forbidden"] };

  function object(chain, fields, sent, path) {
    const used = [];
    const keyOf = (name) => [name, ...(fields[name].aliases ?? [])].find((each) => each in sent);
    const isSet = (name) => sent[keyOf(name)] != null && isVisible([...chain, fields[name]], at);
    const entries = Object.entries(fields).map(([name, field]) => {
      const here = [...chain, field];
      const key = keyOf(name);
      used.push(key);
      let result = key === undefined ? undefined : value(here, sent[key], [...path, name], [...path, key]);
      const filler = fixedOf(field) ?? field.default;
      if (result === undefined && filler !== undefined) result = convert(here, filler, [...path, name]);
      const isMissing = field.requiredWith?.some(isSet)
        ? result == null
        : field.required && result === undefined;
      if (isMissing && isVisible(here, at)) refusals.push([[...path, name], "required"]);
      return [storedKeyOf(name, field), isTransient(field) ? undefined : result];
    });
    for (const key of Object.keys(sent)) if (!used.includes(key)) stripped.push([...path, key]);
    return defined(entries);
  }

  function value(chain, sent, path, sentPath = path) {
    if (isVisible(chain, at)) return sent === null ? null : take(chain, sent, path);
    stripped.push(sentPath);
    return undefined;
  }

  function take(chain, sent, path) {
    const field = chain.at(-1);
    const parsed = field.parse && typeof sent === "string" ? HOOKS.parse[field.kind](sent) : sent;
    const result = convert(chain, parsed, path);
    // The issue is at the field that has the policy: the choice, or the list of choices.
    const [choice, values] = field.item ? [[...chain, field.item], result] : [chain, [parsed]];
    const isOwn = (value) =>
      field.policies?.includes(reservesOn(choice, at).find((policy) => policy.values.includes(value)));
    if (choice.at(-1).kind === "choice" && values.some(isOwn)) refusals.push([path, "forbidden"]);
    return result;
  }

  function convert(chain, sent, path) {
    const field = chain.at(-1);
    switch (field.kind) {
      case "container":
        return object(chain, field.fields, sent, path);
      case "collection":
        return sent
          .map((item, index) => value([...chain, field.item], item, [...path, index]))
          .filter((item) => item !== undefined);
      case "dictionary":
        return defined(
          Object.entries(sent).map(([key, each]) => [
            key,
            value([...chain, field.entry], each, [...path, key]),
          ]),
        );
      case "poly": {
        const { [field.key]: name, ...rest } = sent;
        const inner = value([...chain, field.variants[name]], rest, path);
        return inner && { [field.key]: name, ...inner };
      }
      default: {
        const plain = CONVERT[field.kind]?.(sent) ?? sent;
        return field.set ? HOOKS.set[field.kind](plain) : plain;
      }
    }
  }

  const record = object([spec], spec.blueprints, input, []);
  const issues = [...new Set(refusals.map(([path, code]) => `${path.join(".")}: ${code}`))];
  if (issues.length === 0 && !passesOnly({ ...at, spec: given })) issues.push(": forbidden");
  return { value: record, issues, stripped: stripped.map((path) => path.join(".")) };
}
