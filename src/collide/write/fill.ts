// The second step of a write: defaults and fixed values fill in, and what is still missing may be required.
import { REQUIRED } from "../../definition/refusal.js";
import { after, type Eventually, sideBySide } from "../../support/eventually.js";
import { received } from "../run.js";
import { take } from "./accept.js";
import { fail, hookAt, type Slot, type Writing } from "./slot.js";

function fillAbsent(run: Writing, slot: Slot): Eventually<unknown> {
  const { field } = slot;
  const { fixed, default: initial } = field.options;
  const source = fixed ?? initial;
  // A draft leaves these to the server. Its plain defaults fill in only so that validators agree with the server's.
  if (run.terms.draft && typeof source === "function") return undefined;
  const name = fixed ? "fixed" : "default";
  const given =
    typeof source === "function" ? received(run, source(hookAt(run, slot)), name, field.where) : source;

  return after(given, (value) => {
    if (value !== undefined) {
      slot.origin = "filled";
      return after(take(run, slot, value), () => fill(run, slot));
    }
    if (fixed)
      throw new TypeError(
        `${field.where}: fixed returned undefined. Return a value, or close the scope to this actor.`,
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
