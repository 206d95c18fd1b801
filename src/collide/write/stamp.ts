// The step of an update that follows the checks: each `stamp` is renewed, if something else in its holder changes.
import { after, type Eventually, sideBySide } from "../../support/eventually.js";
import { sameData } from "../../support/values.js";
import { received } from "../run.js";
import { fillWith } from "./fill.js";
import { hookAt, isChange, makeSlot, type Slot, type Writing } from "./slot.js";

function renew(run: Writing, slot: Slot): Eventually<unknown> {
  const { field, parent, access, key, prior } = slot;
  return after(received(run, field.fixed!(hookAt(run, slot)), "stamp", field.where), (value) => {
    if (value === undefined || sameData(value, prior!.current)) return undefined;
    // As something new, so that a structure replaces the stored one instead of merging with it.
    const renewed = makeSlot(parent, access, key, undefined);
    return after(fillWith(run, renewed, value), () => Object.assign(slot, renewed, { prior }));
  });
}

/** A part without a `prior` is new, and has been filled as on create. */
export function stamp(run: Writing, slot: Slot): Eventually<unknown> {
  const { parts } = slot;
  if (!isChange(slot) || !parts) return undefined;
  return sideBySide(
    parts,
    (part) => part.prior && (part.field.options.stamp ? renew(run, part) : stamp(run, part)),
  );
}
