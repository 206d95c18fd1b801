// The last step of a write: from a valid tree of slots to the value.
import { isStructure } from "../../definition/field.js";
import { after, type Eventually, together } from "../../support/eventually.js";
import { received } from "../run.js";
import { hookAt, type Slot, type Writing } from "./slot.js";

/** A slot's accepted input as a client would send it: under field names, with nothing merged in or set. */
export function asSent(run: Writing, slot: Slot, withDefaults = false): unknown {
  const { field } = slot;
  if (!slot.parts || !isStructure(field)) return slot.value;
  const parts = slot.parts.filter(
    (part) =>
      part.changed &&
      !part.refusals &&
      (part.origin !== "filled" || (withDefaults && part.access.openWhenNew)),
  );
  const values = new Map(parts.map((part) => [part, asSent(run, part, withDefaults)]));
  return field.kind.join(run, slot, values, false);
}

function joinStored(run: Writing, slot: Slot): Eventually<unknown> {
  const { field } = slot;
  if (!slot.parts || !isStructure(field)) return slot.value;
  const parts = slot.parts.filter((part) => part.changed);
  return after(together(parts.map((part) => asStored(run, part))), (values) =>
    field.kind.join(run, slot, new Map(parts.map((part, at) => [part, values[at]])), true),
  );
}

/** A changed slot in its stored form: past `set`, under stored keys, and merged with what is stored. */
export function asStored(run: Writing, slot: Slot): Eventually<unknown> {
  const { options, where } = slot.field;
  const stored = after(joinStored(run, slot), (value) =>
    options.set && value != null
      ? received(run, options.set(value as never, hookAt(run, slot)), "set", where)
      : value,
  );
  return after(stored, (output) => (slot.output = output));
}
