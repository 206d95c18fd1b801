import type { Place, Reading } from "../collide/read/reading.js";
import { ownershipsOf } from "../collide/read/record.js";
import { askRelation } from "../collide/relations.js";
import type { Answer } from "../definition/relations.js";
import { type Plan, viewFor } from "../plan/plan.js";
import type { Access } from "../plan/view.js";
import { after, type Eventually, together } from "../support/eventually.js";
import type { Fields } from "../support/values.js";

/** What the actor may see of a record at `key` of `parent`. */
export type AccessFinder = (
  record: Fields,
  parent: Place | undefined,
  key: string | number | undefined,
) => Eventually<Access>;

/** Asks the relations of one plan, each once for a record however often that turns up. */
export function accessFinder(run: Reading, plan: Plan): AccessFinder {
  const accessFor = (answers: readonly Answer[]): Access => viewFor(plan, answers)[0];
  const ownerships = ownershipsOf(plan);
  // Asking `ownedBy` again is cheaper than remembering its answer.
  if (ownerships)
    return (record) => accessFor(ownerships.map(({ answer }) => answer(record, run.terms.actor)));

  const known = new Map<Fields, Eventually<Access>>();
  return (record, parent, key) => {
    let access = known.get(record);
    if (!access) {
      const trail = parent && { parent, key };
      const answers = plan.relations.map((name) => askRelation(run, plan.definition, name, record, trail));
      known.set(record, (access = after(together(answers), accessFor)));
    }
    return access;
  };
}
