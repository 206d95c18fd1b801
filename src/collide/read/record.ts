import { Refusal } from "../../definition/refusal.js";
import type { Answer, Ownership } from "../../definition/relations.js";
import type { Definition } from "../../model/definition.js";
import { type Plan, viewFor } from "../../plan/plan.js";
import type { Access, View } from "../../plan/view.js";
import { after, type Eventually } from "../../support/eventually.js";
import { pathOf } from "../../support/path.js";
import type { Fields } from "../../support/values.js";
import { type Answers, viewOfRecord } from "../relations.js";
import { hookFor } from "../run.js";
import { audit } from "./audit.js";
import { enter, type Place, type Reading, type RecordReader } from "./reading.js";
import { readFields } from "./structures.js";
import { refuse } from "./value.js";

/** What a record's relations have answered in this read. A record can turn up more than once. */
function answersOf(run: Reading, definition: Definition, record: object): Answers {
  const models = (run.notes.answers ??= new Map<Definition, Map<object, Answers>>());
  let records = models.get(definition);
  if (!records) models.set(definition, (records = new Map()));
  let answers = records.get(record);
  if (!answers) records.set(record, (answers = new Map()));
  return answers;
}

/** The plan's relations, if every one of them is an `ownedBy`. */
export function ownershipsOf({ relations, definition }: Plan): Ownership[] | undefined {
  const found = relations.map((name) => definition.relations.get(name)!.ownership);
  return found.every((each) => each !== undefined) ? found : undefined;
}

/** Gives the function that finds the view of the record at a place. */
export function viewFinder(plan: Plan): (run: Reading, place: Place) => Eventually<View> {
  const ownerships = ownershipsOf(plan);
  if (!ownerships) {
    return (run, place) =>
      viewOfRecord(run, plan, place.record!, answersOf(run, plan.definition, place.record!), place);
  }
  // Asking `ownedBy` again is cheaper than remembering its answer.
  return (run, { record }) =>
    viewFor(
      plan,
      ownerships.map(({ answer }): Answer => answer(record, run.terms.actor)),
    );
}

/** Reads the record at a place through its view. Undefined if it does not exist for the actor. */
function readViewed(run: Reading, view: View, place: Place): Eventually<unknown> {
  if (!view[0].visible) return undefined;
  const read = readFields(run, view[0], place.record!, place);
  return run.terms.stored === "check" && !run.lenient ? checkRecord(run, view[0], read, place) : read;
}

function checkRecord(
  run: Reading,
  access: Access,
  read: Eventually<Fields>,
  place: Place,
): Eventually<unknown> {
  const audited = after(read, (fields) =>
    audit(run, access, fields, () => hookFor(run, pathOf(place), place.record!)),
  );
  return after(audited, (result) => (result instanceof Refusal ? refuse(run, result) : result));
}

/** Makes the reference reader for a plan. */
export function closureReader(plan: Plan): RecordReader {
  const findView = viewFinder(plan);
  return (run, record, parent, key) => {
    const place = enter(run, parent, key, record, plan.definition);
    const view = findView(run, place);
    return view instanceof Promise ? readLater(run, view, place) : readViewed(run, view, place);
  };
}

function readLater(run: Reading, view: Promise<View>, place: Place): Eventually<unknown> {
  return after(view, (found: View) => readViewed(run, found, place));
}
