// What an update knows about the stored record, and how a structure decides between merging and starting anew.
import { convertAlone } from "../../definition/convert.js";
import type { Field } from "../../definition/field.js";
import { FORBIDDEN, NOT_AN_OBJECT, Refusal } from "../../definition/refusal.js";
import { isUnloaded, isUnloadedAt, isUsual, unwrapped } from "../../rows/row.js";
import { isThenable } from "../../support/eventually.js";
import { isBlank } from "../../support/values.js";
import { gottenKey } from "../read/value.js";
import { received } from "../run.js";
import { fail, type Prior, type Slot, type Writing } from "./slot.js";

/** What is stored at a slot, past the field's own `get`, which the read of `existing` has already run. */
function pastGet(run: Writing, field: Field, prior: Prior): unknown {
  if (!field.get || prior.stored == null || run.terms.draft) return prior.stored;
  return run.past!.reading.gotten!.get(gottenKey(prior.parent, prior.key));
}

/** Puts what the read of `existing` has waited for in the place of a lazy value. It throws if that could not wait. */
export function takeArrived(run: Writing, { field, prior }: Slot): void {
  if (!prior || field.get || isUsual(prior.stored) || !isThenable(prior.stored)) return;
  if (!run.waits) void received(run, prior.stored, "the row", field.where);
  prior.stored = run.past!.reading.gotten!.get(gottenKey(prior.parent, prior.key));
}

/** The structure that is stored at a slot, in its kind's form: undefined if none is, a `Refusal` if something else is. */
export function storedAt(run: Writing, { field, prior, parent }: Slot): unknown {
  const given = prior && pastGet(run, field, prior);
  if (isUnloaded(given) || (prior && isUnloadedAt(unwrapped(parent?.prior?.stored), field.storedAs)))
    throw new TypeError(`${field.where}: it is not loaded, so an update would lose what it holds. Load it.`);
  const stored = unwrapped(given);
  if (stored != null && !isBlank(stored)) return convertAlone(field, stored, "stored");
  // What `get` could make nothing of is still there to be lost.
  const held = unwrapped(prior?.stored);
  return held == null || isBlank(held) ? undefined : NOT_AN_OBJECT;
}

/** Whether the actor may put a new structure at a slot, in the place of `stored`. If not, the slot has its issue. */
export function mayStartAnew(slot: Slot, stored: unknown): boolean {
  const { adds, removes } = slot.access;
  if (!slot.prior || (adds && (stored === undefined || removes))) return true;
  fail(slot, FORBIDDEN);
  return false;
}

/**
 * Decides how the parts of a container, dictionary or keyed list come in. Gives the stored structure if
 * they merge with it, undefined if they are new, and false if the actor may do neither.
 */
export function mergeTarget<Stored>(run: Writing, slot: Slot): Stored | undefined | false {
  const stored = storedAt(run, slot);
  slot.merges = stored !== undefined && !(stored instanceof Refusal);
  if (slot.merges) return stored as Stored;
  return mayStartAnew(slot, stored) ? undefined : false;
}
