import type { Hook } from "../../definition/hook.js";
import { Refusal } from "../../definition/refusal.js";
import type { Access } from "../../plan/view.js";
import { after, type Eventually } from "../../support/eventually.js";
import { isObject } from "../../support/values.js";
import { firstRefusal, isNoValue, sanitize } from "../validate.js";
import type { Reading } from "./reading.js";

/** A structure's sanitizers and validators would misjudge a value with parts stripped or masked. `met` ends a tree. */
function isReadWhole(access: Access, met = new Set<Access>()): boolean {
  const isWhole = (part: Access): unknown =>
    part.field.compute ??
    (part.field.kind.name === "ref" || met.has(part) || isReadWhole(part, met.add(part)));
  return access.open && access.parts.every(isWhole);
}

function holdsRefusal(value: unknown): boolean {
  return value instanceof Refusal || (isObject(value) && Object.values(value).some(holdsRefusal));
}

/** Puts a converted stored value to its sanitizers and validators. Gives it, a `Refusal`, or undefined for no value. */
export function audit(
  run: Reading,
  access: Access,
  value: unknown,
  makeHook: () => Hook,
): Eventually<unknown> {
  const { field } = access;
  if (value == null || value instanceof Refusal) return value;
  if (field.parts.length > 0 && (!isReadWhole(access) || (run.notes.hasRefusal && holdsRefusal(value))))
    return value;
  return after(sanitize(run, field, value, makeHook), (cleaned) => {
    if (cleaned instanceof Refusal) return cleaned;
    if (isNoValue(field, cleaned)) return field.required ? undefined : (cleaned ?? undefined);
    return after(firstRefusal(run, field, field.rules, cleaned, makeHook), (refusal) => refusal ?? cleaned);
  });
}
