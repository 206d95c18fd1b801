// A transient field is no change, and neither is a structure in which nothing else is new.
import { isEcho } from "../collide/write/echo.js";
import { isChange, type Slot, type Writing } from "../collide/write/slot.js";
import { asSent } from "../collide/write/store.js";

const isStoredInput = ({ origin, isTransient }: Slot): boolean => origin !== "filled" && !isTransient;

/** Whether a new container or dictionary is there for transient parts alone. */
function onlyCarries({ field, parts = [] }: Slot): boolean {
  const sent = parts.filter(({ changed }) => changed);
  const isHolder = field.kind.name === "container" || field.kind.name === "dictionary";
  return isHolder && sent.length > 0 && sent.every((part) => part.isTransient || onlyCarries(part));
}

/** Whether what is stored at a structure stays as it is, once its transient parts are left out. */
function staysAsStored(run: Writing, slot: Slot): boolean {
  const { field, prior, seen } = slot;
  if (!prior) return false;
  if (field.holds === "list" && !slot.merges) return isEcho(field, asSent(run, slot, isStoredInput), seen);
  return slot.changesItself ? prior.stored == null && onlyCarries(slot) : !slot.parts!.some(isChange);
}

/** Marks the structures that change by their transient parts alone. Gives whether the slot holds such a part. */
export function markTransient(run: Writing, slot: Slot): boolean {
  if (!slot.changed) return false;
  if (slot.isTransient || !slot.parts) return slot.isTransient;
  // Not `some`: every part has to be marked.
  const holdsTransient = slot.parts.filter((part) => markTransient(run, part)).length > 0;
  slot.isTransient = holdsTransient && staysAsStored(run, slot);
  return holdsTransient;
}
