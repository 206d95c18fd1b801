import { convertAlone } from "../../definition/convert.js";
import type { Field } from "../../definition/field.js";
import { Refusal } from "../../definition/refusal.js";
import { isBlank, isNothing, isObject, sameData, wireValueOf } from "../../support/values.js";

/**
 * Whether `given` only repeats `seen`, which is what the actor reads there. Nothing else is ever compared
 * with input, so no guess is confirmed. `whole` is for items of a list, which lose what they leave out.
 */
export function isEcho(field: Field, given: unknown, seen: unknown, whole = false): boolean {
  const sent = wireValueOf(given);
  if (sent === undefined || (sent === seen && !isObject(sent))) return true;
  if (seen == null && isNothing(sent)) return !field.options.refuseBlank;
  if (sent === null) return false;
  if (field.kind.name === "json") return sameData(sent, seen, wireValueOf);
  if (isBlank(sent) && isBlank(seen)) return field.options.allowBlank !== true;
  const value = convertAlone(field, sent, "sent");
  if (value === undefined || value instanceof Refusal) return false;
  const { kind } = field;
  if (kind.isEcho) return kind.isEcho(field, value as never, seen ?? undefined, whole);
  // A draft's `existing` has been through JSON, so its dates are text.
  return (
    seen != null &&
    (value === seen || (isObject(value) && sameData(value, convertAlone(field, seen, "stored"))))
  );
}
