// MongoDB has no locks, so a write takes place only if the document is still as it was loaded.
import { isDeepStrictEqual } from "node:util";
import { bytesOf, type Fields, isPlainObject, plainCopy } from "../../src/adapter/index.js";
import {
  type Document,
  idsAt,
  populatedPathsOf,
  type SchemaType,
  storedIdsOf,
  typeBelow,
  unselectedPathsOf,
} from "./host.js";

/** JavaScript puts keys that are numbers first, and to MongoDB another order is another value. */
function hasLostItsOrder(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(hasLostItsOrder);
  return (
    isPlainObject(value) &&
    Object.entries(value).some(([key, part]) => /^\d+$/.test(key) || hasLostItsOrder(part))
  );
}

/** An expression, since Mongoose would cast a plain filter and run setters on it. */
function isStill(expression: unknown, stored: unknown): unknown {
  if (!hasLostItsOrder(stored))
    return { $eq: [{ $ifNull: [expression, null] }, { $literal: stored ?? null }] };
  const isList = Array.isArray(stored);
  const parts = Object.entries(stored as Fields).map(([key, part]) =>
    isStill(
      isList
        ? { $arrayElemAt: [expression, +key] }
        : { $getField: { field: { $literal: key }, input: expression } },
      part,
    ),
  );
  const hasSize = { $eq: [{ $size: isList ? expression : { $objectToArray: expression } }, parts.length] };
  return {
    $cond: [
      { $eq: [{ $type: expression }, isList ? "array" : "object"] },
      { $and: [hasSize, ...parts] },
      false,
    ],
  };
}

/** The `$expr` for a document whose `keys` still hold what they do in `stored`. */
export function unchangedExpression(stored: Fields, keys: readonly string[]): Fields {
  // No schema has a key that a path cannot name, so no write changes one.
  const named = keys.filter((key) => !/^\$|\./.test(key));
  return { $and: named.map((key) => isStill(`$${key}`, stored[key])) };
}

function isHollow(value: unknown): boolean {
  return value === undefined || (isPlainObject(value) && Object.values(value).every(isHollow));
}

/** Whether two plain copies differ, but where `isLeftOut`. A path has no indices, as in a schema. */
function differ(
  loaded: unknown,
  now: unknown,
  stored: unknown,
  path: string,
  isLeftOut: (path: string, loaded: unknown, stored: unknown) => boolean,
): boolean {
  if (isLeftOut(path, loaded, stored)) return false;
  const storedAt = (key: string | number): unknown => (stored as Fields | null | undefined)?.[key];
  if (Array.isArray(loaded) && Array.isArray(now) && loaded.length === now.length)
    return loaded.some((item, at) => differ(item, now[at], storedAt(at), path, isLeftOut));
  if (isPlainObject(now) && (loaded === undefined || isPlainObject(loaded)))
    return Object.keys({ ...loaded, ...now }).some((key) =>
      differ(loaded?.[key], now[key], storedAt(key), `${path}.${key}`, isLeftOut),
    );
  // Two `Binary` objects with the same bytes may differ in what else they carry.
  return (
    !(isHollow(loaded) && isHollow(now)) && !isDeepStrictEqual(bytesOf(loaded) ?? loaded, bytesOf(now) ?? now)
  );
}

/** Whether one of `keys` has changed since a request loaded `existing`. `now` is the document of the row `stored`. */
export function hasChangedSince(
  existing: Fields,
  now: Document,
  stored: Fields,
  keys: readonly string[],
): boolean {
  const document = existing.$__ ? (existing as Document) : undefined;
  const typeOf = (path: string): SchemaType | undefined => typeBelow(now.schema, path.split("."));
  const unselected = unselectedPathsOf(now.schema);
  const populated = document ? populatedPathsOf(document) : [];

  const isLeftOut = (path: string, loaded: unknown, storedValue: unknown): boolean => {
    if (populated.includes(path)) return true;
    // A lean row has no defaults, and what a request did not load cannot differ.
    if (loaded === undefined)
      return document ? !document.isSelected(path) : storedValue === undefined || unselected.includes(path);
    // A default that is not stored may be another each time that it is made.
    if (storedValue !== undefined) return false;
    if (path.endsWith("._id")) return true;
    const type = typeOf(path);
    return typeof type?.defaultValue === "function" && type.instance !== "Array";
  };
  const hasOtherIds = (path: string): boolean =>
    !!typeOf(path) && !isDeepStrictEqual(storedIdsOf(document!, path), idsAt(stored, path.split(".")));

  const [before, after] = [plainCopy(existing), plainCopy(now)] as [Fields, Fields];
  return (
    keys.some((key) => differ(before[key], after[key], stored[key], key, isLeftOut)) ||
    populated.some((path) => keys.includes(path.split(".")[0]!) && hasOtherIds(path))
  );
}
