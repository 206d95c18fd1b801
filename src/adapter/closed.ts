import { type Condition, isPossible, substitute, type Test } from "../plan/condition.js";
import type { Plan } from "../plan/plan.js";

/** Whether a plan refuses the actor whatever the record. A relation of the app's own may always hold. */
export function isClosed({ verdicts, mayStore, definition }: Plan, actor: unknown): boolean {
  // An actor without an id owns nothing, so `ownedBy` can answer without a record.
  const answered = (test: Test): Condition => {
    const ownership = definition.relations.get(test.name)!.ownership;
    return ownership?.answer(undefined, actor) === false ? !test.is : test;
  };
  const { visible } = verdicts[0]!;
  if (visible === true && mayStore === true) return false;
  // Each on its own, since `mayStore` is put to another record than `visible` is.
  return ![visible, mayStore].every((condition) => isPossible(substitute(condition, answered)));
}
