// The step of a write that follows `accept`, where a reserve binds the actor. What is stored is only ever looked at
// as the actor reads it, so a refusal tells nothing new.
import { Refusal } from "../../definition/refusal.js";
import type { Access } from "../../plan/view.js";
import { isNamedBy, tagKeyOf } from "../../structures/variants.js";
import { reachedFrom } from "../../support/reach.js";
import { isObject, toList } from "../../support/values.js";
import { isEcho } from "./echo.js";
import { fail, hold, type Slot, type Writing } from "./slot.js";
import { asSent } from "./store.js";

const WRITES_RESERVED = new Refusal("forbidden", "is not allowed to take a reserved value");
const LOSES_RESERVED = new Refusal("forbidden", "is not allowed to lose a reserved value");
const MAY_LOSE_RESERVED = new Refusal(
  "forbidden",
  "is not allowed to change, as it may hold a reserved value",
);

const choicesWithin = /* @__PURE__ */ new WeakMap<Access, Access[]>();

/** The choices at or inside a field on which a reserve binds the actor. */
function boundChoices(access: Access): Access[] {
  let choices = choicesWithin.get(access);
  if (!choices)
    choicesWithin.set(access, (choices = reachedFrom(access).filter(({ reserves }) => reserves.length > 0)));
  return choices;
}

/** The values of a choice that must stay once they are stored. */
function lockedValues({ field, reserves }: Access): unknown[] {
  return field.isTransient ? [] : reserves.flatMap(({ values, leave }) => (leave ? [] : values));
}

function readAccessTo(run: Writing, { field }: Access): Access {
  return run.past!.view[field.index]!;
}

/** Whether the actor cannot tell if anything is stored at a field. A read leaves out a variant that is closed. */
function isUnseen(run: Writing, access: Access): boolean {
  const { open, visible, parts, field } = readAccessTo(run, access);
  if (field.kind.name === "choice") return !open;
  const hidesVariant = (at: number): boolean => !parts[at]!.visible && holdsLocked(access.parts[at]!);
  return !visible || (field.kind.name === "poly" && parts.some((_, at) => hidesVariant(at)));
}

function holdsLocked(access: Access): boolean {
  return boundChoices(access).some((choice) => lockedValues(choice).length > 0);
}

/** Why the actor may not do away with all that is stored at a field, of which it reads `seen`. */
function refuseLoss(run: Writing, access: Access, seen: unknown): Refusal | undefined {
  const { field, parts } = access;
  if (!holdsLocked(access)) return undefined;
  if (field.kind.name === "choice" || seen == null) {
    if (isUnseen(run, access)) return MAY_LOSE_RESERVED;
    return lockedValues(access).includes(seen) ? LOSES_RESERVED : undefined;
  }
  const refusals = partsIn(access, seen).map(([part, value]) => refuseLoss(run, part, value));
  // Items and entries that the read left out go too.
  if (field.holds !== "object") refusals.push(refuseLoss(run, parts[0]!, undefined));
  return refusals.find(Boolean);
}

/** The parts of a structure that was read, with the fields that are absent from it. */
function partsIn({ field, parts }: Access, seen: unknown): [Access, unknown][] {
  if (!isObject(seen)) return [];
  if (field.kind.partsAre === "field") return parts.map((part) => [part, seen[part.field.name]]);
  if (field.kind.partsAre !== "variant") return Object.values(seen).map((value) => [parts[0]!, value]);
  return parts.filter((part) => isNamedBy(part.field, seen[tagKeyOf(field)])).map((part) => [part, seen]);
}

function refuse(slot: Slot, refusal: Refusal | undefined): void {
  if (!refusal || slot.refusals) return;
  fail(slot, refusal);
  // Hooks must not see what was refused.
  if (!slot.parts) hold(slot, slot.prior?.current);
}

function checkChoice(slot: Slot): void {
  const broken = slot.access.reserves.find(({ values }) => values.includes(slot.value));
  if (!broken) return;
  // The issue is at the field that has the policy. A key that an item takes into another variant was not sent.
  const isOwn = slot.field.policies.includes(broken) && slot.origin !== "filled";
  refuse(isOwn ? slot : slot.parent!, WRITES_RESERVED);
}

/** A list without a key is replaced. An item that comes back as it was read is neither written nor lost. */
function checkReplacedList(run: Writing, list: Slot, items: readonly Slot[]): void {
  const access = list.access.parts[0]!;
  const read: readonly unknown[] = list.seen == null || isUnseen(run, access) ? [] : toList(list.seen);
  const left = new Set(read.keys());
  const comesBack = (item: Slot): boolean => {
    const sent = asSent(run, item);
    const isIt = (at: number): boolean => left.has(at) && isEcho(access.field, sent, read[at], true);
    const at = isIt(item.key as number) ? (item.key as number) : [...left].find(isIt);
    return at !== undefined && left.delete(at);
  };

  if (access.field.kind.name === "choice") {
    const [before, now] = [new Set(read), new Set(items.map(({ value }) => value))];
    for (const item of items) if (!before.has(item.value)) check(run, item, false);
    for (const at of left) if (now.has(read[at])) left.delete(at);
  } else {
    // Only items that hold something reserved are compared, so the cost stays with how many of those are stored.
    for (const at of left) if (!holdsReserved(access, read[at])) left.delete(at);
    for (const item of items) if (item.changed && !comesBack(item)) check(run, item, false);
  }
  const blind = boundChoices(access).some((choice) => holdsLocked(choice) && isUnseen(run, choice));
  refuse(
    list,
    blind
      ? MAY_LOSE_RESERVED
      : refuseLoss(
          run,
          list.access,
          [...left].map((at) => read[at]),
        ),
  );
}

function holdsReserved(access: Access, seen: unknown): boolean {
  if (access.reserves.some(({ values }) => values.includes(seen))) return true;
  return (
    boundChoices(access).length > 0 &&
    partsIn(access, seen).some(([part, value]) => holdsReserved(part, value))
  );
}

function checkRemovedItems(run: Writing, list: Slot, items: readonly Slot[]): void {
  const staying = new Set(items.flatMap(({ prior, seen }) => (prior ? [seen] : [])));
  const removed = toList(list.seen ?? []).filter((item) => !staying.has(item));
  refuse(list, removed.map((item) => refuseLoss(run, list.access.parts[0]!, item)).find(Boolean));
}

/**
 * `standsIn` is for the parts of a structure that the actor cannot see: whether they patch one or start a new one
 * depends on what is stored, and the answer must not.
 */
function check(run: Writing, slot: Slot, standsIn: boolean): void {
  const { access, field, parts } = slot;
  if (!slot.changed || boundChoices(access).length === 0) return;
  const patches = standsIn || slot.prior !== undefined;
  const isBlind = patches && !!slot.parent && isUnseen(run, access) && slot.seen == null;
  if (field.kind.name === "choice") checkChoice(slot);

  if (patches && parts && field.holds === "list" && field.options.key === undefined)
    return checkReplacedList(run, slot, parts);
  // A container and a dictionary keep what a patch leaves out. All else may take the place of what is stored.
  const keepsRest = parts && (field.kind.name === "container" || field.kind.name === "dictionary");
  if (patches && !keepsRest) {
    if (parts && slot.merges && !isBlind) {
      if (field.holds === "list") checkRemovedItems(run, slot, parts);
    } else refuse(slot, refuseLoss(run, access, slot.seen));
  }
  if (!slot.refusals) for (const part of parts ?? []) check(run, part, isBlind && !!keepsRest);
}

/** Refuses each reserved value that a write would bring in, change or remove. */
export function enforceReserves(run: Writing, root: Slot): void {
  check(run, root, false);
}
