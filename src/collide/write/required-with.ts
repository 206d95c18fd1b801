// `requiredWith`: a write that sets or changes one field must send another.
import { REQUIRED } from "../../definition/refusal.js";
import { isBlank } from "../../support/values.js";
import { isNoValue } from "../validate.js";
import { isOpen } from "./accept.js";
import { fail, type Slot } from "./slot.js";

/** Whether input sets or changes a field, or tries to. Where nothing was stored, null sets nothing. */
function isWritten({ origin, raw, changed, failed, prior, value }: Slot): boolean {
  if (origin === "filled" || raw === undefined) return false;
  return failed || (changed && (prior !== undefined || value !== null));
}

function isCleared({ changed, field, value }: Slot): boolean {
  return changed && !field.isTransient && isNoValue(field, value);
}

/** Whether this write must send a value for a field, because of one beside it. Two can be cleared together. */
export function isCalledFor(slot: Slot): boolean {
  const names = slot.field.options.requiredWith;
  const calls = (part: Slot): boolean =>
    names!.includes(part.field.name) && isWritten(part) && !(isCleared(part) && isCleared(slot));
  return !!names && isOpen(slot) && slot.parent!.parts!.some(calls);
}

/** Whether a field was sent back just as it was read, and so stays. Nothing stays in a list that is replaced. */
export function isSentBack({ raw, changed, seen, prior }: Slot): boolean {
  return !!prior && !changed && raw !== undefined && seen != null && !isBlank(seen);
}

/** Refuses a field that is called for and has no value. A default counts, also one that has not been worked out. */
export function checkRequiredWith(slot: Slot, defaultsArePending: boolean): void {
  const { field, changed, value, prior } = slot;
  const awaitsDefault =
    defaultsArePending && !prior && !changed && typeof field.options.default === "function";
  const isGiven = changed ? !isNoValue(field, value) : isSentBack(slot);
  if (!slot.failed && !isGiven && !awaitsDefault && isCalledFor(slot)) fail(slot, REQUIRED);
}
