// The second step of a write: defaults and fixed values fill in, and what is still missing may be required.
import { REQUIRED } from "../../definition/refusal.js";
import { after, type Eventually, sideBySide } from "../../support/eventually.js";
import { received } from "../run.js";
import { take } from "./accept.js";
import { fail, hookAt, type Slot, type Writing } from "./slot.js";

/** Gives a slot a value of the model's own, and fills what that leaves out. */
export function fillWith(run: Writing, slot: Slot, value: unknown): Eventually<unknown> {
  slot.origin = "filled";
  return after(take(run, slot, value), () => fill(run, slot));
}

function fillAbsent(run: Writing, slot: Slot): Eventually<unknown> {
  const { field } = slot;
  const { fixed, options } = field;
  const source = fixed ?? options.default;
  // A draft leaves these to the server. Its plain defaults fill in only so that validators agree with the server's.
  if (run.terms.draft && typeof source === "function") return undefined;
  const name = options.stamp ? "stamp" : fixed ? "fixed" : "default";
  const given =
    typeof source === "function" ? received(run, source(hookAt(run, slot)), name, field.where) : source;

  return after(given, (value) => {
    if (value !== undefined) return fillWith(run, slot, value);
    if (fixed)
      throw new TypeError(
        `${field.where}: ${name} returned undefined. Return a value, or close the scope to this actor.`,
      );
    return field.required && slot.access.openWhenNew ? fail(slot, REQUIRED) : undefined;
  });
}

export function fill(run: Writing, slot: Slot): Eventually<unknown> {
  return (
    slot.parts &&
    sideBySide(slot.parts, (part) => {
      const isAbsent = part.field.position === "field" && !part.prior && !part.changed && !part.failed;
      return isAbsent ? fillAbsent(run, part) : fill(run, part);
    })
  );
}
