// Puts the parts of objects and lists together, once those that wait for a hook have arrived.
import { Refusal } from "../../definition/refusal.js";
import type { Access } from "../../plan/view.js";
import { after, type Eventually, sideBySide, together } from "../../support/eventually.js";
import type { Fields } from "../../support/values.js";
import { siblingRefusal } from "../validate.js";
import type { Place, Reading } from "./reading.js";
import { readField, replaceStored } from "./value.js";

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
  return after(together(items), (settled) => {
    if (!settled.includes(undefined)) return settled;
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
    waits ||= value instanceof Promise;
    object[part.field.name] = value;
  }
  const read = waits ? objectOf(Object.keys(object), Object.values(object)) : object;
  return run.terms.stored && !run.lenient
    ? after(read, (fields) => compareSiblings(run, access, fields, place))
    : read;
}

/** Where stored values are checked: compares those that the actor reads unmasked with their siblings. */
function compareSiblings(run: Reading, access: Access, object: Fields, place: Place): Eventually<Fields> {
  const valueOf = (name: string): unknown => {
    const isOpen = access.shown.some((part) => part.open && part.field.name === name);
    return isOpen && !(object[name] instanceof Refusal) ? object[name] : undefined;
  };
  const compared = sideBySide(access.shown, (part) => {
    const { field } = part;
    const refusal = valueOf(field.name) != null && siblingRefusal(field, object[field.name], valueOf);
    return (
      refusal &&
      after(
        replaceStored(run, part, refusal, place, field.name),
        (value) => void (object[field.name] = value),
      )
    );
  });
  return after(compared, () => objectOf(Object.keys(object), Object.values(object)));
}
