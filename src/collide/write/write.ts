import { FORBIDDEN, NOT_AN_OBJECT } from "../../definition/refusal.js";
import { isMet, namesIn } from "../../plan/condition.js";
import { planFor, viewFor } from "../../plan/plan.js";
import type { View } from "../../plan/view.js";
import { after, type Eventually, together } from "../../support/eventually.js";
import { type Fields, isPlainObject, isRecord } from "../../support/values.js";
import { type Outcome, refused } from "../outcome.js";
import type { Reading } from "../read/reading.js";
import { type Answers, askRelation, viewOfExisting } from "../relations.js";
import type { Run } from "../run.js";
import { take } from "./accept.js";
import { check } from "./check.js";
import { needsExisting, readExisting, startReadingExisting } from "./existing.js";
import { fill } from "./fill.js";
import { changesIn, findingsIn, strippedIn, tracesIn } from "./report.js";
import { makeSlot, type Slot, type Writing } from "./slot.js";
import { asSent, asStored } from "./store.js";

/** The record as it will be stored. An instance is not copied, since its getters may hold what a relation needs. */
function overlay(existing: Readonly<Fields> | undefined, value: Fields): object {
  if (!existing || isPlainObject(existing)) return { ...existing, ...value };
  const isNew = (key: string | symbol): key is string => Object.hasOwn(value, key);
  return new Proxy(value, {
    get: (_, key) => (isNew(key) ? value[key] : Reflect.get(existing, key)),
    has: (_, key) => isNew(key) || key in existing,
    getPrototypeOf: () => Reflect.getPrototypeOf(existing),
  });
}

/** Whether the model's `only` policies hold for the record about to be stored. */
export function mayStore(run: Run, value: Fields): Eventually<boolean> {
  const { plan, existing } = run.terms;
  if (typeof plan.mayStore === "boolean") return plan.mayStore;
  const names = namesIn([plan.mayStore]);
  const record = overlay(existing, value);
  return after(together(names.map((name) => askRelation(run, plan.definition, name, record))), (answers) =>
    isMet(plan.mayStore, new Map(names.map((name, at) => [name, answers[at]]))),
  );
}

/** Runs the steps that follow `accept`. */
export function finish(run: Writing, root: Slot): Eventually<Outcome> {
  const outcome = (value: unknown, isStorable = true): Outcome => ({
    value,
    findings: isStorable ? findingsIn(run, root) : refused(FORBIDDEN).findings,
    details: {
      traces: () => tracesIn(run, root),
      stripped: () => strippedIn(root),
      changes: () => (run.past && !root.failed && isStorable ? changesIn(run, root) : []),
    },
  });
  const checked = after(fill(run, root), () => check(run, root));
  return after(checked, () => {
    if (root.failed) return outcome(undefined);
    if (run.terms.draft) return outcome(asSent(run, root));
    return after(asStored(run, root), (value) =>
      after(!root.changed || mayStore(run, value as Fields), (isStorable) => outcome(value, isStorable)),
    );
  });
}

function writeRecord(run: Writing, root: Slot): Eventually<Outcome> {
  return after(take(run, root, root.raw), () => finish(run, root));
}

export function startWriting(
  { terms, waits, limits, itemsLeft }: Run,
  view: View,
  past?: Writing["past"],
): Writing {
  return { terms, waits, limits, itemsLeft, view, past };
}

/** Collides one record in a create scope. */
export function create(run: Run, data: unknown): Eventually<Outcome> {
  const view = viewFor(run.terms.plan, []);
  if (!view[0].open) return refused(FORBIDDEN);
  if (!isRecord(data)) return refused(NOT_AN_OBJECT);
  return writeRecord(startWriting(run, view), makeSlot(undefined, view[0], undefined, data));
}

/** Collides a patch with `existing`. `known` holds what its relations have answered so far. */
export function update(
  run: Run,
  data: unknown,
  known: Answers,
  readerFor: Reading["readerFor"],
): Eventually<Outcome> {
  const { plan, actor, existing } = run.terms;
  if (!existing && needsExisting(plan.definition)) {
    throw new TypeError(
      `${plan.definition.name}: an update needs the stored record. Give it to interact as "existing".`,
    );
  }
  const readPlan = planFor(plan.definition, ["read"], actor);
  const views = together([viewOfExisting(run, plan, known), viewOfExisting(run, readPlan, known)]);
  return after(views, (both) => {
    const [view, readView] = both as [View, View];
    if (!view[0].open) return refused(FORBIDDEN);
    if (!isRecord(data)) return refused(NOT_AN_OBJECT);
    const reading = startReadingExisting(run, readPlan, readerFor);
    return after(readExisting(reading, readView, data), ([seen, current]) => {
      const prior = { parent: undefined, key: undefined, stored: existing ?? {}, current };
      const root = makeSlot(undefined, view[0], undefined, data, seen, prior);
      return writeRecord(startWriting(run, view, { view: readView, reading }), root);
    });
  });
}
