// No client can send a stored file back, so a list that is replaced would lose its items' files in silence.
import { fail, type Slot, type Writing } from "../collide/write/slot.js";
import type { Field } from "../definition/field.js";
import { Refusal } from "../definition/refusal.js";
import { reachedFrom } from "../support/reach.js";
import { isNothing } from "../support/values.js";

export function holdsStoredFile(field: Field): boolean {
  return reachedFrom(field).some(
    ({ holds, isTransient, readOnly }) => holds === "file" && !isTransient && !readOnly,
  );
}

/** Whether a field holds a stored file, and nothing that would have shown the actor that it is there. */
function hidesFile(run: Writing, field: Field): boolean {
  return !run.past!.view[field.index]!.visible && holdsStoredFile(field);
}

/** Null and an empty list say that there is no file. An empty file input does not. */
function isGiven({ changed, value, raw }: Slot): boolean {
  return changed && (!isNothing(value) || raw === null || (Array.isArray(raw) && raw.length === 0));
}

/** Refuses each item that leaves out a file. */
export function requireFiles(run: Writing, slot: Slot): void {
  const { field, parts } = slot;
  if (!parts) return;
  for (const part of parts) requireFiles(run, part);
  if (field.kind.partsAre !== "field") return;
  for (const holder of field.parts.filter((part) => hidesFile(run, part))) {
    const part = parts.find((each) => each.field === holder);
    const isMissedAnyway = holder.required && !part?.changed;
    if (isMissedAnyway || (part && (part.failed || isGiven(part)))) continue;
    fail(
      slot,
      new Refusal("required", "must be sent again, since its list is replaced", undefined, [holder.name]),
    );
  }
}
