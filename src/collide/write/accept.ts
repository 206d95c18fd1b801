// The first step of a write: convert, sanitize, and run the built-in validators of leaves.
import { convert } from "../../definition/convert.js";
import { type Field, isScalar, isStructure } from "../../definition/field.js";
import { BULLET } from "../../definition/maskers.js";
import { FORBIDDEN, Refusal, REQUIRED, wrongType } from "../../definition/refusal.js";
import { after, type Eventually } from "../../support/eventually.js";
import { checkDepth } from "../../support/limits.js";
import { isBlank } from "../../support/values.js";
import { isNoValue, sanitize } from "../validate.js";
import { isEcho } from "./echo.js";
import { strippedIn } from "./report.js";
import { fail, hold, hookAt, settle, type Slot, structureOf, type Writing } from "./slot.js";
import { asSent } from "./store.js";

const NOT_NULLABLE = wrongType("must not be null");
const STALE_MASK = new Refusal("masked", "must be entered in full, without the characters that hide it");

/** Whether input may set a slot. Defaults and fixed values may set all that is stored. */
export function isOpen({ origin, field, access, prior }: Slot): boolean {
  if (origin === "filled") return !field.compute && field.kind.name !== "ref";
  return prior ? access.open : access.openWhenNew;
}

/** Whether a closed slot was only sent back what the actor read, which is no attempt to write. */
export function isHarmless(run: Writing, slot: Slot): boolean {
  return run.past ? isEcho(slot.field, slot.raw, slot.seen) : slot.raw === undefined;
}

function changesNothing(run: Writing, slot: Slot, value: unknown): boolean {
  if (!slot.prior) return false;
  // With no `existing`, a readable field may well hold a value, and clearing it must not be dropped.
  if (!run.terms.existing && run.past!.view[slot.field.index]!.visible) return false;
  return isEcho(slot.field, value, slot.seen);
}

/** Takes in what was sent for an open slot. */
export function accept(run: Writing, slot: Slot): Eventually<unknown> {
  const { field, raw } = slot;
  return raw === undefined || (field.position !== "record" && changesNothing(run, slot, raw))
    ? undefined
    : take(run, slot, raw);
}

/** Takes in a value for a slot: the one that was sent, a default, or what a sanitizer made. */
export function take(run: Writing, slot: Slot, given: unknown): Eventually<unknown> {
  const { field } = slot;
  const isFilled = slot.origin === "filled";
  if (given === null) return takeNull(run, slot);
  if (!isFilled && isBlank(given) && !takesBlankText(field)) return clear(run, slot);

  const value = convert(field, given, isFilled ? "checked" : "sent", run, slot.depth);
  if (isStale(run, slot, given)) return fail(slot, STALE_MASK);
  if (value instanceof Refusal) return fail(slot, value);
  if (isStructure(field)) return takeStructure(run, slot, value);
  if (isFilled) return settle(slot, value);
  if (slot.origin === "sanitized" || field.sanitizers.length === 0) return takeLeaf(run, slot, value);
  return after(
    sanitize(run, field, value, () => hookAt(run, slot)),
    (cleaned) => takeLeaf(run, slot, cleaned),
  );
}

/** A string's blank text still goes to its sanitizers. For a list of scalars it is the empty list. */
function takesBlankText({ kind, parts }: Field): boolean {
  return kind.name === "string" || (kind.partsAre === "item" && isScalar(parts[0]!));
}

/** A mask from an older read, or one that was edited, must not replace the real value. */
function isStale(run: Writing, slot: Slot, given: unknown): boolean {
  const isMasked = slot.origin !== "filled" && run.past?.view[slot.field.index]!.masker !== undefined;
  return isMasked && typeof given === "string" && given.includes(BULLET);
}

function takeLeaf(run: Writing, slot: Slot, value: unknown): void {
  const { field } = slot;
  if (value instanceof Refusal) return fail(slot, value);
  if (isNoValue(field, value)) return clear(run, slot);
  if (value !== slot.raw && changesNothing(run, slot, value)) return;
  const broken = field.rules.find(
    (rule) => rule.builtIn && !rule.sibling && rule.test(value as never, undefined as never) !== true,
  );
  return broken ? fail(slot, broken.refusal) : settle(slot, value);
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
function clear(run: Writing, slot: Slot): void {
  const { field, prior } = slot;
  if ((field.position === "item" && !prior) || changesNothing(run, slot, "")) return;
  if (field.nullable) return takeNull(run, slot);
  if (!prior) return;
  return field.kind.name === "string" && !field.required ? settle(slot, "") : fail(slot, REQUIRED);
}

function takeStructure(run: Writing, slot: Slot, value: unknown): Eventually<unknown> {
  const { field } = slot;
  checkDepth(run, slot.depth);
  return after(structureOf(field).accept(run, slot, value as never), () => {
    if (!slot.parts) return undefined;
    slot.changed ||= !slot.merges || slot.parts.some((part) => part.changed);
    const sanitizes = field.sanitizers.length > 0 && slot.origin === "sent" && slot.changed && !slot.failed;
    return sanitizes ? sanitizeStructure(run, slot) : undefined;
  });
}

/** A structure's sanitizers get its accepted input. What they return is taken in as if it had been sent. */
function sanitizeStructure(run: Writing, slot: Slot): Eventually<unknown> {
  return after(
    sanitize(run, slot.field, asSent(run, slot), () => hookAt(run, slot)),
    (cleaned) => {
      slot.strippedEarlier = strippedIn(slot);
      slot.parts = slot.stripped = undefined;
      slot.changed = slot.merges = false;
      slot.origin = "sanitized";
      hold(slot, slot.prior?.current);
      if (cleaned instanceof Refusal) return fail(slot, cleaned);
      if (cleaned == null) return clear(run, slot);
      return changesNothing(run, slot, cleaned) ? undefined : take(run, slot, cleaned);
    },
  );
}
