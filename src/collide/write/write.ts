import { FORBIDDEN, NOT_AN_OBJECT } from "../../definition/refusal.js";
import { planFor, viewFor } from "../../plan/plan.js";
import type { View } from "../../plan/view.js";
import { after, type Eventually, together } from "../../support/eventually.js";
import { type Fields, isRecord } from "../../support/values.js";
import { type Outcome, refused } from "../outcome.js";
import type { Reading } from "../read/reading.js";
import { type Answers, viewOfExisting } from "../relations.js";
import type { Run } from "../run.js";
import { take } from "./accept.js";
import { check } from "./check.js";
import { needsExisting, readExisting, startReadingExisting } from "./existing.js";
import { fill } from "./fill.js";
import { changesIn, findingsIn, strippedIn, tracesIn } from "./report.js";
import { isChange, makeSlot, type Slot, type Writing } from "./slot.js";
import { stamp } from "./stamp.js";
import { asDraft, asStored } from "./store.js";

/** Whether the model's `only` policies hold for the record about to be stored. */
export function mayStore(run: Run, value: Fields): Eventually<boolean> {
  const { mayStore: condition, definition } = run.terms.plan;
  if (typeof condition === "boolean") return condition;
  const only = definition.root.policies.find((policy) => policy.type === "only");
  return only?.admits(run, value) ?? false;
}

/** A function that fills a field in may count on the others being valid, so an issue is the better answer. */
function throwUnlessRefused({ errors }: Writing, root: Slot): void {
  if (errors.length > 0 && !root.failed) throw errors[0];
}

/** Runs the steps that follow `accept`. */
function finish(run: Writing, root: Slot): Eventually<Outcome> {
  const outcome = (value: unknown, isStorable = true): Outcome => ({
    value,
    findings: isStorable ? findingsIn(run, root) : refused(FORBIDDEN).findings,
    details: {
      slots: root,
      traces: () => tracesIn(run, root),
      stripped: () => strippedIn(root),
      changes: () => (run.past && !root.failed && isStorable ? changesIn(run, root) : []),
    },
  });
  // A stamp that is a structure may lack a part that is required.
  const store = (): Eventually<Outcome> => {
    throwUnlessRefused(run, root);
    if (root.failed) return outcome(undefined);
    return after(asStored(run, root), (value) =>
      after(!isChange(root) || mayStore(run, value as Fields), (isStorable) => outcome(value, isStorable)),
    );
  };
  run.terms.plan.reserve?.enforce(run, root);
  const checked = after(fill(run, root), () =>
    run.errors.length > 0 ? throwUnlessRefused(run, root) : check(run, root),
  );
  return after(checked, () => {
    if (root.failed) return outcome(undefined);
    if (run.past) {
      for (const part of root.parts!) part.field.kind.markTransient?.(run, part);
      root.isTransient = !root.parts!.some(isChange);
    }
    if (run.terms.draft) return outcome(asDraft(run, root));
    return run.past ? after(stamp(run, root), store) : store();
  });
}

function writeRecord(run: Writing, root: Slot): Eventually<Outcome> {
  return after(take(run, root, root.raw), () => finish(run, root));
}

function startWriting({ terms, waits, limits, itemsLeft }: Run, past?: Writing["past"]): Writing {
  return { terms, waits, limits, itemsLeft, past, errors: [] };
}

/** Collides one record in a create scope. */
export function create(run: Run, data: unknown): Eventually<Outcome> {
  const view = viewFor(run.terms.plan, []);
  if (!view[0].open) return refused(FORBIDDEN);
  if (!isRecord(data)) return refused(NOT_AN_OBJECT);
  return writeRecord(startWriting(run), makeSlot(undefined, view[0], undefined, data));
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
    return after(readExisting(reading, readView, view, data), ([seen, current]) => {
      const prior = { parent: undefined, key: undefined, stored: existing ?? {}, current };
      const root = makeSlot(undefined, view[0], undefined, data, seen, prior);
      return writeRecord(startWriting(run, { view: readView, reading, differences: new Map() }), root);
    });
  });
}
