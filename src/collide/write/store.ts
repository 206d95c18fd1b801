// The last step of a write: from a valid tree of slots to the value.
import { isStructure } from "../../definition/field.js";
import { after, type Eventually, together } from "../../support/eventually.js";
import { received } from "../run.js";
import { isCalledFor, isSentBack } from "./required-with.js";
import { hookAt, isChange, type Slot, type Writing } from "./slot.js";

const isInput = ({ origin }: Slot): boolean => origin !== "filled";

function joinSent(
  run: Writing,
  slot: Slot,
  parts: readonly Slot[],
  valueOf: (part: Slot) => unknown,
): unknown {
  const { field } = slot;
  if (!isStructure(field)) return slot.value;
  return field.kind.join(run, slot, new Map(parts.map((part) => [part, valueOf(part)])), false);
}

/**
 * A slot's accepted input as a client would send it: under field names, with nothing merged in or set. It holds
 * the changed parts for which `isWanted` is true: unless that is given, those that were sent.
 */
export function asSent(run: Writing, slot: Slot, isWanted = isInput): unknown {
  const parts = slot.parts?.filter((part) => part.changed && !part.refusals && isWanted(part));
  return parts ? joinSent(run, slot, parts, (part) => asSent(run, part, isWanted)) : slot.value;
}

/** The value of a draft: what the server must be sent to come to the same result. */
export function asDraft(run: Writing, slot: Slot): unknown {
  // It goes along for a `requiredWith`. What was sent for a structure may hold keys that were stripped.
  if (!slot.changed && slot.parent) return isStructure(slot.field) ? slot.seen : slot.raw;
  if (slot.sendOn !== undefined) return slot.sendOn;
  const parts = slot.parts?.filter((part) =>
    part.changed ? isInput(part) : isSentBack(part) && isCalledFor(part),
  );
  return parts ? joinSent(run, slot, parts, (part) => asDraft(run, part)) : slot.value;
}

function joinStored(run: Writing, slot: Slot): Eventually<unknown> {
  const { field } = slot;
  if (!slot.parts || !isStructure(field)) return slot.value;
  const parts = slot.parts.filter(isChange);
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
