// Parsers leave `address.city` flat, and some `address[city]` too. Stripping such a key would lose a field.
import type { Request } from "express";
import { fromFormData } from "../../../src/forms/from-form-data.js";
import { nameOf } from "../../../src/forms/names.js";
import type { Definition } from "../../../src/model/definition.js";
import { isObject, isPlainObject } from "../../../src/support/values.js";

export function isForm({ headers }: Request): boolean {
  return /^(?:application\/x-www-form-urlencoded|multipart\/form-data)/i.test(headers["content-type"] ?? "");
}

/** Undoes whatever nesting the parser did, so that all names are read by one rule. */
function pairsOf(name: string, value: unknown): [string, unknown][] {
  if (Array.isArray(value))
    return value.flatMap((item, at) => pairsOf(isObject(item) ? `${name}[${at}]` : name, item));
  if (!isPlainObject(value)) return [[name, value]];
  return Object.entries(value).flatMap(([key, part]) => pairsOf(`${name}[${JSON.stringify(key)}]`, part));
}

/** A parsed form or query with its dotted and bracketed names nested. A field's own name stays as it is. */
export function nested(parsed: unknown, { root }: Definition): unknown {
  const isPath = (key: string): boolean => /[.[]/.test(key) && !root.inputs.has(key);
  if (!isPlainObject(parsed) || !Object.keys(parsed).some(isPath)) return parsed;
  return fromFormData(
    Object.entries(parsed).flatMap(([key, value]) => pairsOf(isPath(key) ? key : nameOf([key]), value)),
  );
}
