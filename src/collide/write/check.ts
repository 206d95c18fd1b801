// The third step of a write: `check` and `sibling` validators, then those of structures and of the model.
import type { Rule } from "../../definition/field.js";
import type { Hook } from "../../definition/hook.js";
import { after, type Eventually, inTurn, sideBySide } from "../../support/eventually.js";
import { comparerOf, firstRefusal, isNoValue, passes } from "../validate.js";
import { fail, hookAt, type Slot, type Writing } from "./slot.js";

export function isTestable({ field, value, origin, failed }: Slot): boolean {
  return field.rules.length > 0 && !failed && origin !== "filled" && !isNoValue(field, value);
}

function checkLeaf(run: Writing, slot: Slot): Eventually<unknown> {
  if (!slot.changed || !isTestable(slot)) return undefined;
  const checks = slot.field.rules.filter((rule) => !rule.builtIn);
  return after(
    firstRefusal(run, slot.field, checks, slot.value, () => hookAt(run, slot)),
    (refusal) => refusal && fail(slot, refusal),
  );
}

/** A structure's first failure ends it, as any field's does; but a model's and those meant for a part all run. */
function checkStructure(run: Writing, slot: Slot): Eventually<unknown> {
  if (!slot.changed || !isTestable(slot)) return undefined;
  const makeHook = (): Hook => hookAt(run, slot);
  return inTurn<Rule, boolean>(
    slot.field.rules,
    false,
    (ended, rule) =>
      ended ||
      after(passes(run, slot.field, rule, slot.value, makeHook), (passed) => {
        if (!passed) fail(slot, rule.refusal);
        return !passed && !!slot.parent && !rule.refusal.within;
      }),
  );
}

export function check(run: Writing, slot: Slot): Eventually<unknown> {
  const { parts } = slot;
  if (!parts) return checkLeaf(run, slot);
  return after(
    sideBySide(parts, (part) => check(run, part)),
    () => {
      comparerOf(slot.field.parts)?.onWrite(run, parts);
      return checkStructure(run, slot);
    },
  );
}
