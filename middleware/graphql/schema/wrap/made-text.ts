// Text that a resolver makes for a `String` or an `ID`, such as a global id, is not converted to its blueprint's type.
import { type Access, after, type Eventually, reachedFrom, sameData } from "../../../../src/adapter/index.js";
import type { FieldCall } from "./call.js";

/** Text must not get round a mask or a closed part. In a ref it is the id of a record that was not judged. */
function isUntouched({ open, field }: Access): boolean {
  return open && !field.get && field.kind.name !== "ref";
}

function isShownAsItIs(access: Access): boolean {
  return access.parts.length === 0 ? isUntouched(access) : reachedFrom(access).every(isUntouched);
}

function isText(value: unknown, depth: number): boolean {
  if (depth === 0) return typeof value === "string";
  return Array.isArray(value) && value.every((item) => item === null || isText(item, depth - 1));
}

/** `value` is the resolver's `result`, with its items arrived. What only passes on the stored value has made nothing. */
export function isMadeText(call: FieldCall, result: unknown, value: unknown): Eventually<boolean> {
  const { namedType, depth, blueprint } = call.described;
  const isTextType = namedType.name === "String" || namedType.name === "ID";
  if (!isTextType || !isText(value, depth) || !isShownAsItIs(call.access!)) return false;
  // Text that is read as it is anyway needs no second look at the record.
  if (blueprint!.kind.name === "string" && depth === 0 && !call.reader.reads.settings.stored) return true;
  const isPassedOn = call.isStoredValue((stored) => stored === result || sameData(value, stored));
  return after(isPassedOn, (is) => !is);
}
