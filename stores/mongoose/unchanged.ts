// MongoDB has no locks, so a write takes place only if the document is still as it was loaded.
import { isDeepStrictEqual } from "node:util";
import { type Fields, isPlainObject, plainCopy } from "../../src/adapter/index.js";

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
  return { $and: keys.map((key) => isStill(`$${key}`, stored[key])) };
}

/**
 * Whether what a request loaded differs from what is there now. A default that is not stored differs each time
 * that it is made, and a path that the request did not load cannot differ.
 */
export function hasChanged(
  loaded: unknown,
  now: unknown,
  stored: unknown,
  path: string,
  wasLoaded: (path: string) => boolean,
): boolean {
  if ((stored === undefined && now !== undefined) || (loaded === undefined && !wasLoaded(path))) return false;
  if (Array.isArray(loaded) && Array.isArray(now) && loaded.length === now.length)
    return loaded.some((item, at) => hasChanged(item, now[at], (stored as unknown[])[at], path, wasLoaded));
  if (!isPlainObject(loaded) || !isPlainObject(now)) {
    const isHollow = (value: unknown): boolean =>
      value === undefined || (isPlainObject(value) && Object.values(value).every(isHollow));
    return !(isHollow(loaded) && isHollow(now)) && !isDeepStrictEqual(plainCopy(loaded), plainCopy(now));
  }
  return Object.keys({ ...loaded, ...now }).some((key) =>
    hasChanged(loaded[key], now[key], (stored as Fields | null)?.[key], `${path}.${key}`, wasLoaded),
  );
}
