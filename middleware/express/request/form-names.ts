// Parsers leave `address.city` flat, and some `address[city]` too. Stripping such a key would lose a field.
import type { Request } from "express";
import { fromFormData } from "../../../src/forms/from-form-data.js";
import { nameOf } from "../../../src/forms/names.js";
import type { Definition } from "../../../src/model/definition.js";
import { DEFAULT_LIMITS } from "../../../src/support/limits.js";
import { isObject, isPlainObject } from "../../../src/support/values.js";

export function isForm({ headers }: Request): boolean {
  return /^(?:application\/x-www-form-urlencoded|multipart\/form-data)/i.test(headers["content-type"] ?? "");
}

/** Undoes whatever nesting the parser did, so that all names are read by one rule. */
function pairsOf(name: string, value: unknown, depth = 1): [string, unknown][] {
  // What lies deeper is left for the collide's own limit.
  if (depth >= DEFAULT_LIMITS.depth / 2 || !(Array.isArray(value) || isPlainObject(value)))
    return [[name, value]];
  // By its entries, since a parser makes a list of any length from one index.
  return Object.entries(value).flatMap(([key, part]: [string, unknown]) => {
    const step = !Array.isArray(value) ? `[${JSON.stringify(key)}]` : isObject(part) ? `[${key}]` : "";
    return pairsOf(name + step, part, depth + 1);
  });
}

/** A parsed form or query with its dotted and bracketed names nested. A field's own name stays as it is. */
export function nested(parsed: unknown, { root }: Definition): unknown {
  const isPath = (key: string): boolean => /[.[]/.test(key) && !root.inputs.has(key);
  if (!isPlainObject(parsed) || !Object.keys(parsed).some(isPath)) return parsed;
  return fromFormData(
    Object.entries(parsed).flatMap(([key, value]) => pairsOf(isPath(key) ? key : nameOf([key]), value)),
  );
}
