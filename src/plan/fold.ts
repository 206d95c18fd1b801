import type { Field } from "../definition/field.js";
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
  const fold = (ownLevels?: readonly Condition[]): Condition[] => {
    const folded = fields.map((): Condition => false);
    for (const field of [...fields].reverse()) {
      const { index, parts, levelsBelow } = field;
      folded[index] = levelsBelow
        ? combine(ownLevels ? levelsBelow.map((level) => ownLevels[level.index]!) : [])
        : step(
            field,
            parts.map((part) => folded[part.index]!),
          );
    }
    return folded;
  };
  // A tree takes two rounds: each level by itself, and then with those below it.
  return fold(fields.some(({ repeats }) => repeats) ? fold() : undefined);
}
