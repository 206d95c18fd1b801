// What a row holds at a key, whichever ORM it is from. Plain rows are answered first, and at no cost.
import { type Fields, isObject, isRecord, ownValue } from "../support/values.js";
import { heldBy, isLoaded, isWrapper, lacksLazyColumn } from "./mikro-orm.js";
import { heldAt, isDocument, isNestedPath, rawOf } from "./mongoose.js";
import { hasAttribute, lacksColumn } from "./sequelize.js";

/** An object that no ORM has made, so that there is nothing to ask about it. */
export function isLiteral(value: object): boolean {
  return value.constructor === Object;
}

/** A value that is neither an ORM's wrapper nor a promise, as far as one look tells. */
export function isUsual(value: unknown): boolean {
  return !isObject(value) || Array.isArray(value) || isLiteral(value) || value instanceof Date;
}

/** A row's value at a stored key. A wrapper or a promise is left as it is, for a field's `get`. */
export function valueAt(row: Readonly<Fields>, key: string): unknown {
  return isLiteral(row) ? row[key] : valueBehind(row, key, row[key]);
}

/** `valueAt` for a property that has been read already, so that its getter runs once. */
export function valueBehind(row: Readonly<Fields>, key: string, property: unknown): unknown {
  if (isNestedPath(property)) return heldAt(property);
  if (property !== undefined && typeof property !== "function") return property;
  // What a query gave beyond the ORM's own model has no property, or has the name of a method.
  if (property === undefined && key in row) return undefined;
  if (hasAttribute(row, key)) return row.get(key);
  return (isDocument(row) ? ownValue(rawOf(row), key) : undefined) ?? property;
}

/** What an ORM's wrapper holds, which is undefined where that is not loaded; any other value as it is. */
export function unwrapped(value: unknown): unknown {
  if (isUsual(value)) return value;
  return isWrapper(value) ? heldBy(value) : isNestedPath(value) ? heldAt(value) : value;
}

/** Whether its ORM says that a wrapper or a record is not loaded. */
export function isUnloaded(value: unknown): boolean {
  return !isUsual(value) && !isLoaded(value as Fields);
}

/** A record that is read as it is: neither it nor its ORM says that it stands for something else. */
export function isBareRecord(value: unknown): value is Fields {
  return isRecord(value) && unwrapped(value) === value && !isUnloaded(value);
}

/** Whether a row gives nothing at a key only because its ORM has not loaded that. */
export function isUnloadedAt(row: unknown, key: string): boolean {
  return isObject(row) && !isLiteral(row) && (lacksLazyColumn(row, key) || lacksColumn(row, key));
}
