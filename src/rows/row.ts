// What a row holds at a key, whichever ORM it is from. Plain rows are answered first, and at no cost.
import { isThenable } from "../support/eventually.js";
import { type Fields, isObject, isRecord, ownValue } from "../support/values.js";
import { heldBy, isLoaded, isWrapper } from "./mikro-orm.js";
import { heldAt, isDocument, isNestedPath, rawOf } from "./mongoose.js";
import { hasAttribute } from "./sequelize.js";

/** An object that no ORM has made, so that there is nothing to ask about it. */
export function isLiteral(value: object): boolean {
  return value.constructor === Object;
}

/** A row's value at a stored key. A wrapper or a promise is left as it is, for a field's `get`. */
export function valueAt(row: Readonly<Fields>, key: string): unknown {
  const property = row[key];
  return typeof property === "string" || isLiteral(row) ? property : valueBehind(row, key, property);
}

/** `valueAt` for a property that has been read already, so that its getter runs once. */
export function valueBehind(row: Readonly<Fields>, key: string, property: unknown): unknown {
  if (isNestedPath(property)) return heldAt(property);
  if (property !== undefined && typeof property !== "function") return property;
  // What a query gave beyond the ORM's own model has no property, or has the name of a method.
  if (hasAttribute(row, key)) return row.get(key);
  const isStray = isDocument(row) && (property !== undefined || !(key in row));
  return (isStray ? ownValue(rawOf(row), key) : undefined) ?? property;
}

/** What an ORM's wrapper holds, which is undefined where that is not loaded; any other value as it is. */
export function unwrapped(value: unknown): unknown {
  if (!isObject(value) || isLiteral(value)) return value;
  return isWrapper(value) ? heldBy(value) : isNestedPath(value) ? heldAt(value) : value;
}

/** Whether its ORM says that a wrapper or a record is not loaded. */
export function isUnloaded(value: unknown): boolean {
  return isObject(value) && !isLiteral(value) && !isLoaded(value);
}

/** A value that has yet to arrive, as that of a lazy relation. */
export function isPending(value: unknown): boolean {
  return isObject(value) && !isLiteral(value) && isThenable(value);
}

/** A record that is read as it is: neither it nor its ORM says that it stands for something else. */
export function isBareRecord(value: unknown): value is Fields {
  return isRecord(value) && unwrapped(value) === value && !isUnloaded(value);
}
