import type { Place, Reading } from "../collide/read/reading.js";
import { answerFrom } from "../collide/relations.js";
import { hookFor } from "../collide/run.js";
import type { Answer } from "../definition/relations.js";
import { type Plan, viewFor } from "../plan/plan.js";
import type { Access } from "../plan/view.js";
import { after, type Eventually, together } from "../support/eventually.js";
import { pathOf } from "../support/path.js";
import type { Fields } from "../support/values.js";

type Key = string | number | undefined;

/** What the actor may see of a record at `key` of `parent`. */
export type AccessFinder = (record: Fields, parent: Place | undefined, key: Key) => Eventually<Access>;

type Asker = (record: Fields, parent: Place | undefined, key: Key) => Eventually<Answer>;

function askerFor(run: Reading, { definition }: Plan, name: string): Asker {
  const relation = definition.relations.get(name)!;
  const { ownership } = relation;
  if (ownership) return (record) => ownership.answer(record, run.terms.actor);
  return (record, parent, key) => {
    const result = relation(record, hookFor(run, parent ? pathOf(parent, key) : [], record));
    return typeof result === "boolean" ? result : answerFrom(run, definition, name, result);
  };
}

/** Asks the relations of one plan, each once for a record however often that turns up. */
export function accessFinder(run: Reading, plan: Plan): AccessFinder {
  const askers = plan.relations.map((name) => askerFor(run, plan, name));
  const accessFor = (answers: readonly Answer[]): Access => viewFor(plan, answers)[0];
  // One list serves every record whose answers are there at once, since a long list has many.
  const answers: Eventually<Answer>[] = askers.map(() => undefined);
  const find: AccessFinder = (record, parent, key) => {
    let waits = false;
    for (let at = 0; at < askers.length; at++) {
      const answer = (answers[at] = askers[at]!(record, parent, key));
      waits ||= typeof answer === "object";
    }
    return waits ? after(together([...answers]), accessFor) : accessFor(answers as Answer[]);
  };
  // Asking `ownedBy` again is cheaper than remembering its answer.
  if (plan.relations.every((name) => plan.definition.relations.get(name)!.ownership)) return find;

  const known = new Map<Fields, Eventually<Access>>();
  return (record, parent, key) => {
    let access = known.get(record);
    if (!access) known.set(record, (access = find(record, parent, key)));
    return access;
  };
}
