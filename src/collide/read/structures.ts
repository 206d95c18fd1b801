// Puts the parts of objects and lists together, once those that wait for a hook have arrived.
import type { Access } from "../../plan/view.js";
import { after, type Eventually, together } from "../../support/eventually.js";
import type { Fields } from "../../support/values.js";
import { comparerOf } from "../validate.js";
import type { Place, Reading } from "./reading.js";
import { readField } from "./value.js";

/** An object of those `values` that are not left out. */
export function objectOf(keys: readonly string[], values: Eventually<unknown>[]): Eventually<Fields> {
  return after(together(values), (settled) => {
    const object: Fields = {};
    settled.forEach((value, at) => value !== undefined && (object[keys[at]!] = value));
    return object;
  });
}

/** A list of those `items` that are not left out. */
export function listOf(run: Reading, items: Eventually<unknown>[]): Eventually<unknown[]> {
  for (const item of items)
    if (item === undefined || (run.waits && item instanceof Promise)) return closeGaps(run, items);
  return items;
}

function closeGaps(run: Reading, items: Eventually<unknown>[]): Eventually<unknown[]> {
  return after(together(items), (settled) => {
    const indices = [...settled.keys()].filter((index) => settled[index] !== undefined);
    const list = indices.map((index) => settled[index]);
    (run.notes.gaps ??= new Map()).set(list, indices);
    return list;
  });
}

/** Reads the visible fields of a stored object. Nothing else of it is touched. */
export function readFields(run: Reading, access: Access, holder: Fields, place: Place): Eventually<Fields> {
  const object: Fields = {};
  let waits = false;
  for (const part of access.shown) {
    const value = readField(run, part, holder, place);
    if (value === undefined) continue;
    waits ||= run.waits && value instanceof Promise;
    object[part.field.name] = value;
  }
  const read = waits ? objectOf(Object.keys(object), Object.values(object)) : object;
  if (!run.terms.stored || run.lenient) return read;
  return comparerOf(access.field.parts)?.onRead(run, access, read, place) ?? read;
}
