// The step of a write that follows `accept`, where a reserve binds the actor.
import { Refusal } from "../../definition/refusal.js";
import type { Access } from "../../plan/view.js";
import { reachedFrom } from "../../support/reach.js";
import { isNothing, toList } from "../../support/values.js";
import { isEcho } from "./echo.js";
import { storedAt } from "./prior.js";
import {
  boundChoices,
  canHoldLocked,
  holdsReserved,
  isNotLoaded,
  isUnseen,
  MAY_LOSE_RESERVED,
  refuseLoss,
} from "./reserved-loss.js";
import { fail, hold, type Slot, type Writing } from "./slot.js";
import { asSent } from "./store.js";

const WRITES_RESERVED = new Refusal("forbidden", "is not allowed to take a reserved value");

function refuse(slot: Slot, refusal: Refusal | undefined): void {
  if (refusal && !slot.refusals) fail(slot, refusal);
}

/** Hooks must not see a value that was refused, nor the list or the dictionary that it is in. */
function withdraw(slot: Slot): void {
  hold(slot, slot.prior?.current);
  if (slot.field.position !== "field") withdraw(slot.parent!);
}

function checkChoice(slot: Slot): void {
  const broken = slot.access.reserves.find(({ values }) => values.includes(slot.value));
  if (!broken) return;
  // The issue is at the field that has the policy. A key that an item takes into another variant was not sent.
  const isOwn = slot.field.policies.includes(broken) && slot.origin !== "filled";
  refuse(isOwn ? slot : slot.parent!, WRITES_RESERVED);
  withdraw(slot);
}

/** Whether an item that is sent back is stored as it was. A part that is hidden or `fixed` would be made anew. */
function canComeBack(run: Writing, item: Access): boolean {
  const isStored = ({ field }: Access): boolean =>
    !field.compute && !field.isTransient && field.kind.name !== "ref";
  return reachedFrom(item, isStored)
    .filter((part) => isStored(part) && part.parts.length === 0)
    .every(({ field }) => !field.readOnly && run.past!.view[field.index]!.open);
}

/** Takes the item that a slot only repeats out of `left`, and tells whether there was one. */
function takeEchoed(run: Writing, item: Slot, left: unknown[]): boolean {
  const accepted = asSent(run, item, ({ isTransient }) => !isTransient);
  const repeats = (seen: unknown): boolean =>
    [accepted, item.raw].some((sent) => isEcho(item.field, sent, seen, true));
  const at = left.findIndex(repeats);
  if (at >= 0) left.splice(at, 1);
  return at >= 0;
}

/** A list without a key is replaced. An item that comes back as it was read is neither written nor lost. */
function checkReplacedList(run: Writing, list: Slot, items: readonly Slot[]): void {
  const access = list.access.parts[0]!;
  const left = toList<unknown>(list.seen ?? []).filter((seen) => holdsReserved(access, seen));
  let mayComeBack = canComeBack(run, access);
  for (const item of items) {
    if (!item.changed || !holdsReserved(access, item.value)) continue;
    // One that does not come back refuses the write, so the search for the others is spared.
    mayComeBack &&= takeEchoed(run, item, left);
    if (!mayComeBack) check(run, item, false);
  }
  const hidesLocked = boundChoices(access).some((choice) => canHoldLocked(choice) && isUnseen(run, choice));
  if (hidesLocked) refuse(list, MAY_LOSE_RESERVED);
  else if (!list.failed) refuse(list, refuseLoss(run, list.access, left));
}

function checkRemovedItems(run: Writing, list: Slot, items: readonly Slot[]): void {
  const staying = new Set(items.flatMap(({ prior, seen }) => (prior ? [seen] : [])));
  const removed = toList(list.seen ?? []).filter((item) => !staying.has(item));
  refuse(list, removed.map((item) => refuseLoss(run, list.access.parts[0]!, item)).find(Boolean));
}

/** Something is stored for a structure that the actor may read, but the read could make nothing of it. */
function isUnreadable(run: Writing, slot: Slot): boolean {
  const mayHoldLocked =
    slot.field.parts.length > 0 && canHoldLocked(slot.access) && !isUnseen(run, slot.access);
  return mayHoldLocked && !isNothing(slot.prior?.stored) && storedAt(run, slot) instanceof Refusal;
}

/** Refuses what a patch on a field would lose. Gives whether it has judged the parts as well. */
function checkPatch(run: Writing, slot: Slot, isOnUnseen: boolean): boolean {
  const { access, field, parts } = slot;
  if (isUnreadable(run, slot)) refuse(slot, MAY_LOSE_RESERVED);
  if (parts && field.holds === "list" && field.options.key === undefined) {
    checkReplacedList(run, slot, parts);
    return true;
  }
  // A container and a dictionary keep what a patch leaves out.
  if (parts && keepsRest(slot)) return false;
  if (!parts || !slot.merges || isOnUnseen) refuse(slot, refuseLoss(run, access, slot.seen));
  else if (field.holds === "list") checkRemovedItems(run, slot, parts);
  return false;
}

function keepsRest({ field }: Slot): boolean {
  return field.kind.name === "container" || field.kind.name === "dictionary";
}

/**
 * `inUnseen` is for the parts of a structure that the actor cannot see. Whether they patch one or start a new one
 * depends on what is stored, and the answer must not, so they are judged as patches.
 */
function check(run: Writing, slot: Slot, inUnseen: boolean): void {
  const { access, field, parts = [], prior } = slot;
  if (!slot.changed || boundChoices(access).length === 0) return;
  if (inUnseen && !prior && isEcho(field, asSent(run, slot), undefined)) return;
  if (field.kind.name === "choice") checkChoice(slot);

  const patches = (inUnseen || prior !== undefined) && slot.parent !== undefined;
  const isOnUnseen =
    patches &&
    slot.seen == null &&
    (isUnseen(run, access) || boundChoices(access).some((each) => isNotLoaded(run, each)));
  if ((patches && checkPatch(run, slot, isOnUnseen)) || slot.refusals) return;
  for (const part of parts) check(run, part, isOnUnseen && keepsRest(slot));
}

/** Refuses each reserved value that a write would bring in, change or remove. */
export function enforceReserves(run: Writing, root: Slot): void {
  check(run, root, false);
}
