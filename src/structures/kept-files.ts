// No client can send a stored file back, so a list that is replaced would lose its items' files in silence.
import { fail, type Slot } from "../collide/write/slot.js";
import type { Field } from "../definition/field.js";
import { Refusal } from "../definition/refusal.js";

function isStoredFile({ holds, parts, isTransient }: Field): boolean {
  return (
    !isTransient &&
    (holds === "file" || ((holds === "list" || holds === "dictionary") && isStoredFile(parts[0]!)))
  );
}

/** Refuses each item that leaves out a file. Null says that it has none, where the file is nullable. */
export function requireFiles(slot: Slot): void {
  const { field, parts } = slot;
  if (!parts) return;
  parts.forEach(requireFiles);
  if (field.kind.partsAre !== "field") return;
  for (const file of field.parts.filter(isStoredFile)) {
    const part = parts.find((each) => each.field === file);
    if (part?.changed || part?.failed || file.required || file.readOnly) continue;
    fail(
      slot,
      new Refusal("required", "must be sent again, since its list is replaced", undefined, [file.name]),
    );
  }
}
