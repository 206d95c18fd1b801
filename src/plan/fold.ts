import type { Field } from "../definition/field.js";
import { reachedFrom } from "../support/reach.js";
import type { Condition } from "./condition.js";

/**
 * Works a condition out for each field, from the leaves up. `step` gives a field's from those of its parts, which it
 * must join with `combine`. Where a tree holds itself, that is what holds in any, or in all, of the levels below.
 */
export function foldUp(
  fields: readonly Field[],
  combine: (conditions: readonly Condition[]) => Condition,
  step: (field: Field, parts: Condition[]) => Condition,
): Condition[] {
  const fold = (atRepeat: (field: Field) => Condition): Condition[] => {
    const folded = fields.map((): Condition => false);
    for (const field of [...fields].reverse()) {
      const parts = field.parts.map(({ index }) => folded[index]!);
      folded[field.index] = field.repeats ? atRepeat(field) : step(field, parts);
    }
    return folded;
  };
  const ownLevel = fold(() => combine([]));
  if (!fields.some(({ repeats }) => repeats)) return ownLevel;
  return fold((field) =>
    combine(reachedFrom(field).flatMap(({ repeats }) => (repeats ? [ownLevel[repeats.index]!] : []))),
  );
}
