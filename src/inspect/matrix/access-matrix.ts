import type { AnyModel } from "../../api/model-types.js";
import type { Field } from "../../definition/field.js";
import { type Definition, definitionOf } from "../../model/definition.js";
import { targetOf } from "../../structures/ref.js";
import { isObject } from "../../support/values.js";
import { type AccessMatrix, byKey, FORMAT, type ModelAccess, VERSION } from "./format.js";
import { keyOf, modelAccess } from "./model-access.js";

function misuse(cause: string, fix: string): never {
  throw new TypeError(`accessMatrix: ${cause}. ${fix}.`);
}

function definitionsIn(given: unknown): [key: string, Definition][] {
  const models = definitionOf(given) || !isObject(given) ? [given] : given;
  const entries = Object.entries(models).map(([key, model]): [string, Definition] => {
    const definition =
      definitionOf(model) ??
      misuse(
        models === given ? `"${key}" is not a model` : "it is given no model",
        "Give it a model, or a list or an object of models",
      );
    return [Array.isArray(models) ? definition.name : key, definition];
  });
  if (entries.length === 0) misuse("it is given no model", "Give it at least one");
  return entries.sort(byKey);
}

/** The key of each model that was given, and of each that their refs lead to. */
function keysFor(given: readonly [string, Definition][]): Map<Definition, string> {
  const keys = new Map<Definition, string>();
  const isTaken = (key: string): boolean => [...keys.values()].includes(key);
  for (const [key, definition] of given) {
    if (keys.has(definition) && key !== definition.name) continue;
    if (keys.get(definition) !== key && isTaken(key))
      misuse(`two models are named "${key}"`, "Give each a key of its own, as in { User, PublicUser }");
    keys.set(definition, key);
  }
  // A map's iterator also visits what is added on the way.
  for (const [{ fields }, key] of keys) {
    const refs = fields.filter(isRef).map((field) => [keyOf(field), targetOf(field)] as const);
    for (const [path, target] of refs.sort(byKey)) {
      if (!keys.has(target))
        keys.set(target, isTaken(target.name) ? `${target.name}@${key}.${path}` : target.name);
    }
  }
  return keys;
}

function isRef({ kind }: Field): boolean {
  return kind.name === "ref";
}

/**
 * Who can do what to each field, and under which relations, as plain JSON. It takes one model or several,
 * and holds the models that their refs lead to as well. Policies that mean the same give the same matrix.
 *
 * @example accessMatrix(User).models.User.fields.phone
 * // { read: "admin or self", masked: { "keepLast(4)": "support" }, create: "anyone", update: "admin or self" }
 */
export function accessMatrix(
  models: AnyModel | readonly AnyModel[] | Readonly<Record<string, AnyModel>>,
): AccessMatrix {
  const keys = keysFor(definitionsIn(models));
  const refOf = (field: Field): string | undefined => (isRef(field) ? keys.get(targetOf(field)) : undefined);
  const entries = [...keys].map(([definition, key]): [string, ModelAccess] => [
    key,
    modelAccess(definition, refOf),
  ]);
  return { format: FORMAT, version: VERSION, models: Object.fromEntries(entries.sort(byKey)) };
}
