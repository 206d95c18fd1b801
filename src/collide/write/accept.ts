// The first step of a write: convert, sanitize, and run the built-in validators of leaves.
import { convert } from "../../definition/convert.js";
import { isStructure } from "../../definition/field.js";
import { FORBIDDEN, Refusal, REQUIRED, wrongType } from "../../definition/refusal.js";
import { after, type Eventually } from "../../support/eventually.js";
import { isBlank, isNothing, wireValueOf } from "../../support/values.js";
import { isNoValue, sanitize } from "../validate.js";
import { isEcho } from "./echo.js";
import { takeArrived } from "./prior.js";
import { parsed } from "./parse.js";
import { fail, hookAt, settle, type Slot, type Writing } from "./slot.js";

const NOT_NULLABLE = wrongType("must not be null");

/** Whether input may set a slot. Defaults and fixed values may set all that is stored. */
export function isOpen({ origin, field, access, prior }: Slot): boolean {
  if (origin === "filled") return !field.compute && field.kind.name !== "ref";
  return prior ? access.open : access.openWhenNew;
}

/** Whether a closed slot was only sent back what the actor read, which is no attempt to write. */
export function isHarmless(run: Writing, slot: Slot): boolean {
  const { field, raw, seen } = slot;
  if (!run.past) return raw === undefined;
  // Whatever the field's options, so that a closed key cannot be told from an unknown one.
  return (seen == null && isNothing(raw)) || isEcho(field, raw, seen);
}

export function changesNothing(run: Writing, slot: Slot, value: unknown): boolean {
  if (!slot.prior) return false;
  // With no `existing`, a readable field may well hold a value, and clearing it must not be dropped.
  if (!run.terms.existing && run.past!.view[slot.field.index]!.visible) return false;
  return isEcho(slot.field, value, slot.seen, false, run.past!.differences);
}

/** Takes in what was sent for an open slot. */
export function accept(run: Writing, slot: Slot): Eventually<unknown> {
  const raw = slot.origin === "filled" ? slot.raw : wireValueOf(slot.raw);
  if (raw === undefined) return undefined;
  takeArrived(run, slot);
  if (changesNothing(run, slot, raw)) return undefined;
  const { field } = slot;
  const parses = field.options.parse !== undefined && slot.origin === "sent";
  const isText = typeof raw === "string";
  // A draft sends on the original. Given an accepted decimal, which is text, the server would parse that.
  const goesOnAsSent = field.holds === "file" || (parses && (isText || !isStructure(field)));
  if (run.terms.draft && goesOnAsSent) slot.sendOn = raw;
  return parses && isText && !isBlank(raw) ? takeText(run, slot, raw) : take(run, slot, raw);
}

function refuseStaleMask(run: Writing, slot: Slot, given: unknown): Refusal | undefined {
  return slot.field.policies.find((policy) => policy.type === "mask")?.refuseStale(run, slot, given);
}

function takeText(run: Writing, slot: Slot, text: string): Eventually<unknown> {
  return after(refuseStaleMask(run, slot, text) ?? parsed(run, slot, text), (value) => {
    if (value instanceof Refusal) return fail(slot, value);
    if (value === undefined) return clear(run, slot);
    return changesNothing(run, slot, value) ? undefined : take(run, slot, value);
  });
}

/** Takes in a value for a slot: the one that was sent, a default, or what a sanitizer made. */
export function take(run: Writing, slot: Slot, given: unknown): Eventually<unknown> {
  const { field } = slot;
  const isFilled = slot.origin === "filled";
  if (given === null) return takeNull(run, slot);
  // A string's blank text still goes to its sanitizers.
  if (!isFilled && isBlank(given) && !field.takesBlank) return clear(run, slot);

  const value =
    refuseStaleMask(run, slot, given) ?? convert(field, given, isFilled ? "filled" : "sent", run, slot.depth);
  if (value instanceof Refusal) return fail(slot, value);
  if (isStructure(field)) return field.kind.take(run, slot, value as never);
  if (isFilled) return settle(slot, value);
  if (slot.origin === "sanitized" || field.sanitizers.length === 0) return takeLeaf(run, slot, value);
  return after(
    sanitize(run, field, value, () => hookAt(run, slot)),
    (cleaned) => takeLeaf(run, slot, cleaned),
  );
}

function takeLeaf(run: Writing, slot: Slot, value: unknown): void {
  const { field } = slot;
  if (value instanceof Refusal) return fail(slot, value);
  if (isNoValue(field, value)) return clear(run, slot);
  if (value !== slot.raw && changesNothing(run, slot, value)) return;
  const broken = field.rules.find(
    (rule) => rule.builtIn && !rule.sibling && rule.test(value as never, undefined as never) !== true,
  );
  return broken ? fail(slot, broken.refusalOf(value as never)) : settle(slot, value);
}

function takeNull(run: Writing, slot: Slot): void {
  const { field, prior } = slot;
  if (field.nullable)
    return prior && isStructure(field) && !slot.access.removes ? fail(slot, FORBIDDEN) : settle(slot, null);
  // In the new parts of an update, null is what a client sends for "nothing here".
  if (run.past && !prior && field.position !== "item" && slot.origin !== "filled") return;
  fail(slot, field.required ? REQUIRED : NOT_NULLABLE);
}

/** What "no value" does to a slot. */
export function clear(run: Writing, slot: Slot): void {
  const { field, prior } = slot;
  if ((field.position === "item" && !prior) || changesNothing(run, slot, "")) return;
  if (field.nullable) return takeNull(run, slot);
  if (!prior) return;
  return field.kind.name === "string" && !field.required ? settle(slot, "") : fail(slot, REQUIRED);
}
