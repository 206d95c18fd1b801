// Finds the blueprint that describes what is stored at a path.
import type { Field } from "./field.js";

/** With `get` or `set`, a blueprint says nothing of the form in which its value is stored. */
export function isStoredAsDeclared({ get, options }: Field): boolean {
  return !get && !options.set;
}

/** The field that is stored under `key` of a container, a dictionary or a poly. */
export function partStoredAt(holder: Field, key: string): Field | undefined {
  const { partsAre } = holder.kind;
  if (partsAre === "entry") return holder.parts[0];
  if (partsAre === "variant") return holder.parts.map((variant) => partStoredAt(variant, key)).find(Boolean);
  if (partsAre !== "field") return undefined;
  let ref: Field | undefined;
  for (const part of holder.parts) {
    if (part.storedAs !== key || part.compute || part.isTransient) continue;
    // A ref may share its key with the scalar that holds its id.
    if (part.kind.name !== "ref") return part;
    ref = part;
  }
  return ref;
}

/** In a path, the step from a list to its items. */
export const ITEM: unique symbol = /* @__PURE__ */ Symbol("item");

export type StoredPath = readonly (string | typeof ITEM)[];

/** Whether the model itself stores a path. What a ref holds is another record's. */
export function storesPath(field: Field | undefined, [step, ...rest]: StoredPath): boolean {
  if (!field || field.kind.name === "ref") return false;
  if (step === undefined || field.kind.name === "json") return true;
  if (step === ITEM) return field.kind.partsAre === "item" && storesPath(field.parts[0], rest);
  if (field.kind.partsAre !== "variant") return storesPath(partStoredAt(field, step), rest);
  const isKey = step === field.options.key && rest.length === 0;
  return isKey || field.parts.some((variant) => storesPath(variant, [step, ...rest]));
}
