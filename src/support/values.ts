import { isBsonValue } from "../rows/bson.js";
import { isThenable } from "./eventually.js";

/** An object of which nothing is known. */
export type Fields = Record<string, unknown>;

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}

/** Made by a literal or a parser, in any realm, and not by a class. */
export function isPlainObject(value: unknown): value is Fields {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Can hold named fields: a plain object, or an instance that is no list, date, promise or BSON value. */
export function isRecord(value: unknown): value is Fields {
  return isObject(value) && (value.constructor === Object || !isOpaque(value) || isPlainObject(value));
}

function isOpaque(value: Fields): boolean {
  return (
    Symbol.iterator in value || isBsonValue(value) || isThenable(value) || (value as object) instanceof Date
  );
}

/** A file input in which nothing was chosen is sent as an empty file without a name. */
export function isEmptyFileInput(value: unknown): boolean {
  return isObject(value) && value.size === 0 && value.name === "";
}

/** What a sent object becomes on the wire, if that is text, a number or a boolean; any other value as it is. */
export function wireValueOf(sent: unknown): unknown {
  if (!isObject(sent)) return sent;
  if (typeof sent.toJSON !== "function") return isEmptyFileInput(sent) && sent instanceof Blob ? "" : sent;
  if (sent instanceof Date || Array.isArray(sent)) return sent;
  try {
    const json: unknown = sent.toJSON();
    return ["string", "number", "boolean"].includes(typeof json) ? json : sent;
  } catch {
    // Bad input gives an issue, never an exception.
    return sent;
  }
}

export function isBlank(value: unknown): boolean {
  if (typeof value !== "string") return false;
  // Most text starts with a visible ASCII character, and need not be trimmed to tell.
  const first = value.length > 0 ? value.charCodeAt(0) : 0;
  return (first <= 32 || first >= 160) && value.trim() === "";
}

/** What a form or a client sends for a field that it has no value for. */
export function isNothing(value: unknown): boolean {
  return value == null || isBlank(value) || (Array.isArray(value) && value.length === 0);
}

/** The value at a key that comes from data, which must never find a member of `Object.prototype`. */
export function ownValue(holder: unknown, key: string): unknown {
  return isObject(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;
}

export function toList<T>(value: T | readonly T[]): readonly T[] {
  return Array.isArray(value) ? value : [value as T];
}

/** Text that is the same for two converted values exactly when they are equal, whatever their key order. */
export function fingerprint(value: unknown): string {
  return JSON.stringify(value, (_key, part: unknown) =>
    isPlainObject(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part,
  );
}

/**
 * Deep equality of plain data. It goes no deeper than `known`, so `given` may be anything. `unwrap` is put to
 * `given` and to each of its parts first.
 */
export function sameData(given: unknown, known: unknown, unwrap?: (given: unknown) => unknown): boolean {
  const value = unwrap ? unwrap(given) : given;
  if (!isObject(value) || !isObject(known)) return value === known;
  if (known instanceof Date || value instanceof Date) {
    return known instanceof Date && value instanceof Date && +value === +known;
  }
  const keys = Object.keys(known);
  return (
    Array.isArray(value) === Array.isArray(known) &&
    Object.keys(value).length === keys.length &&
    keys.every((key) => sameData(ownValue(value, key), known[key], unwrap))
  );
}
