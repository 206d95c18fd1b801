// All that a row or a part of one holds, for the merges and copies that must lose none of it.
import { type Fields, isObject, isPlainObject } from "../support/values.js";
import { isWrapper } from "./mikro-orm.js";
import { isDocument, isDocumentPart } from "./mongoose.js";
import { leanOf, rawItemsOf } from "./mongoose-lean.js";
import { isLiteral, unwrapped, valueAt } from "./row.js";
import { valuesOfRow } from "./sequelize.js";
import { isLazyRelation, propertiesOf } from "./typeorm.js";

/** The entries of a `Map`, as an object; any other value as it is. */
export function entriesOf(value: unknown): unknown {
  return value instanceof Map && ![...value.keys()].some(isObject) ? Object.fromEntries(value) : value;
}

/** The data that a `Map`, a wrapper, a Mongoose document or a Sequelize row holds; any other value as it is. */
export function contentsOf(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (Array.isArray(value)) return rawItemsOf(value);
  if (isLiteral(value)) return value;
  if (isDocument(value)) return leanOf(value);
  return isWrapper(value) ? unwrapped(value) : (valuesOfRow(value) ?? entriesOf(value));
}

/** `contentsOf` for what is embedded in a record. Another record is left shut, since its own model must judge it. */
export function embeddedIn(value: unknown): unknown {
  return isDocumentPart(value) ? contentsOf(value) : entriesOf(value);
}

/** All that is stored in an object. An instance whose ORM keeps no list of that is also asked for the `declared` keys. */
export function partsOf(record: Fields, declared: Iterable<string>): Fields {
  const contents = contentsOf(record);
  if (contents !== record) return contents as Fields;
  const parts = propertiesOf(record);
  if (isPlainObject(record)) return parts;
  for (const key of declared) {
    const value =
      Object.hasOwn(parts, key) || isLazyRelation(record, key) ? undefined : (record as Fields)[key];
    if (value !== undefined) parts[key] = value;
  }
  return parts;
}

/** A deep copy as plain data, cycles included. Values of a driver's own classes, such as ids and decimals, are kept. */
export function plainCopy(value: unknown, copies?: Map<unknown, Fields>): unknown {
  if (value instanceof Date) return new Date(value);
  const contents = contentsOf(value);
  if (!Array.isArray(contents) && !isPlainObject(contents)) return contents;
  if (copies?.has(value)) return copies.get(value);
  const copy = (Array.isArray(contents) ? [] : {}) as Fields;
  copies = (copies ?? new Map<unknown, Fields>()).set(value, copy);
  for (const key of Array.isArray(contents) ? contents.keys() : Object.keys(contents)) {
    if (key !== "__proto__") copy[key] = plainCopy((contents as Fields)[key], copies);
  }
  return copy;
}

/** The `entries` of an object, with the populated records that they lack where it is a part of a Mongoose document. */
export function withPopulated(holder: unknown, entries: Fields): Fields {
  if (!isDocumentPart(holder)) return entries;
  return Object.fromEntries(Object.keys(entries).map((key) => [key, valueAt(holder as Fields, key)]));
}
