// The second step of a write: defaults and fixed values fill in, and what is still missing may be required.
import { REQUIRED } from "../../definition/refusal.js";
import { after, type Eventually, orElse, sideBySide } from "../../support/eventually.js";
import { LimitReached } from "../../support/limits.js";
import { attempt } from "../run.js";
import { take } from "./accept.js";
import { checkRequiredWith } from "./required-with.js";
import { fail, hookAt, type Slot, type Writing } from "./slot.js";

/** Gives a slot a value of the model's own, and fills what that leaves out. */
export function fillWith(run: Writing, slot: Slot, value: unknown): Eventually<unknown> {
  slot.origin = "filled";
  return after(take(run, slot, value), () => fill(run, slot));
}

/** Stands for the result of a function that threw. */
const NO_RESULT = /* @__PURE__ */ Symbol("no result");

function fillFrom(run: Writing, slot: Slot, value: unknown, name: string): Eventually<unknown> {
  const { field } = slot;
  if (value !== undefined) return fillWith(run, slot, value);
  if (field.fixed)
    throw new TypeError(
      `${field.where}: ${name} returned undefined. Return a value, or close the scope to this actor.`,
    );
  return field.required && slot.access.openWhenNew ? fail(slot, REQUIRED) : undefined;
}

function fillAbsent(run: Writing, slot: Slot): Eventually<unknown> {
  const { fixed, options, where } = slot.field;
  const source = fixed ?? options.default;
  const name = options.stamp ? "stamp" : fixed ? "fixed" : "default";
  if (typeof source !== "function") return fillFrom(run, slot, source, name);
  // A draft leaves these to the server. Its plain defaults fill in only so that validators agree with the server's.
  if (run.terms.draft) return undefined;

  // It may have failed on a field that is missing or refused, which is known only once all are filled.
  const putOff = (error: unknown): symbol => {
    if (error instanceof LimitReached) throw error;
    run.errors.push(error);
    return NO_RESULT;
  };
  const given = attempt(run, () => source(hookAt(run, slot)), { name, where }, putOff);
  return after(
    given,
    (value) => value === NO_RESULT || orElse<unknown>(() => fillFrom(run, slot, value, name), putOff),
  );
}

function fillPart(run: Writing, part: Slot): Eventually<unknown> {
  const isAbsent = part.field.position === "field" && !part.prior && !part.changed && !part.failed;
  const filled = isAbsent ? fillAbsent(run, part) : fill(run, part);
  return part.field.options.requiredWith
    ? after(filled, () => checkRequiredWith(part, run.terms.draft || run.errors.length > 0))
    : filled;
}

export function fill(run: Writing, slot: Slot): Eventually<unknown> {
  return slot.parts && sideBySide(slot.parts, (part) => fillPart(run, part));
}
