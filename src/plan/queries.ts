import { type Field, isScalar } from "../definition/field.js";
import { implies, isPossible } from "./condition.js";
import type { Plan } from "./plan.js";

/** A field that a list may be filtered or sorted by. */
export interface Queryable {
  /** The scalar itself; for a list of scalars, its item. */
  readonly scalar: Field;
  readonly storedPath: readonly string[];
}

const queryables = /* @__PURE__ */ new WeakMap<Plan, ReadonlyMap<string, Queryable>>();

/** By dotted path: the scalars that are stored as they are read, where a database can reach them. */
export function searchablesOf(root: Field): Map<string, Queryable> {
  const found = new Map<string, Queryable>();
  const search = (field: Field, storedPath: readonly string[]): void => {
    if (field.get || field.compute || field.options.set || field.isTransient || field.repeats) return;
    if (isScalar(field)) found.set(field.path, { scalar: field, storedPath });
    for (const part of field.parts) {
      if (part.position === "field") search(part, [...storedPath, part.storedAs]);
      if (part.position === "item" && isScalar(part)) search(part, storedPath);
    }
  };
  search(root, []);
  return found;
}

/** By dotted path: the stored scalars that a read plan shows, unmasked, on every record that it shows at all. */
export function queryablesOf(plan: Plan): ReadonlyMap<string, Queryable> {
  const known = queryables.get(plan);
  if (known) return known;

  const found = searchablesOf(plan.definition.root);
  for (const [path, { scalar }] of found) {
    const { open } = plan.verdicts[scalar.index]!;
    if (!isPossible(open) || !implies(plan.verdicts[0]!.visible, open)) found.delete(path);
  }
  queryables.set(plan, found);
  return found;
}
