import { convertAlone } from "../../definition/convert.js";
import type { Field } from "../../definition/field.js";
import { Refusal } from "../../definition/refusal.js";
import { isBlank, isNothing, isObject, sameData, wireValueOf } from "../../support/values.js";

/** The parts of a tree that a write has found to be no echo, by what was sent. Each level would ask of them again. */
export type Differences = Map<unknown, { readonly seen: unknown; readonly whole: boolean }>;

/**
 * Whether `given` only repeats `seen`, which is what the actor reads there. Nothing else is ever compared
 * with input, so no guess is confirmed. `whole` is for items of a list, which lose what they leave out.
 */
export function isEcho(
  field: Field,
  given: unknown,
  seen: unknown,
  whole = false,
  known?: Differences,
): boolean {
  const sent = wireValueOf(given);
  if (sent === undefined || (sent === seen && !isObject(sent))) return true;
  if (seen == null && isNothing(sent))
    return !field.options.refuseBlank && !(sent === null && field.nullRemoves);
  if (sent === null) return false;
  if (field.kind.name === "json") return sameData(sent, seen, wireValueOf);
  if (isBlank(sent) && isBlank(seen)) return field.options.allowBlank !== true;
  const value = convertAlone(field, sent, "sent");
  if (value === undefined || value instanceof Refusal) return false;
  return field.kind.isEcho?.(field, value as never, seen ?? undefined, whole, known) ?? value === seen;
}
