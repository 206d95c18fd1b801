// What Mongoose and MongoDB cannot store.
import { type Fields, isObject, isPlainObject } from "../../src/adapter/index.js";
import { Unstorable } from "../common/errors.js";
import type { Violation } from "../common/orm.js";
import { type Document, takesKey } from "./host.js";

/** Mongoose drops these keys in silence, or takes their object for one of its own. BSON has no NUL in a key. */
const UNSTORABLE_KEY = /^(?:constructor|prototype|__proto__|_doc|_bsontype|\$__)$|\0/;

function holdsUnstorableKey(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(holdsUnstorableKey);
  return (
    isPlainObject(value) &&
    Object.entries(value).some(([key, part]) => UNSTORABLE_KEY.test(key) || holdsUnstorableKey(part))
  );
}

/** Before a document is made of it. */
export function checkKeys(value: Fields): void {
  for (const [key, part] of Object.entries(value)) if (holdsUnstorableKey(part)) throw new Unstorable(key);
}

/** A document would drop the path of another discriminator. */
export function checkPaths({ schema }: Document, value: Fields): void {
  for (const key of Object.keys(value)) if (!takesKey(schema, key)) throw new Unstorable(key);
}

/** Mongoose only notes a value that it cannot cast. Its path is not modified, so a patch would validate without it. */
export function checkCast(document: Document, faultsBefore: Fields = {}): void {
  for (const [path, fault] of Object.entries(document.$errors ?? {}))
    if (fault !== faultsBefore[path]) throw new Unstorable(...path.split("."));
}

/** Mongoose's own validators refuse a value as a column would. One that misses a value is the server's mistake. */
export function violationIn(error: unknown): Violation | undefined {
  if (!isObject(error)) return undefined;
  // With a message of its own for `unique`, Mongoose wraps the driver's error.
  const { code, keyPattern, name, errors } = isObject(error.cause) ? error.cause : error;
  const pathsIn = (keys: unknown): string[][] => Object.keys(keys ?? {}).map((key) => key.split("."));
  if (code === 11_000) return { code: "taken", paths: pathsIn(keyPattern) };
  if (name !== "ValidationError" || !isObject(errors)) return undefined;
  const isMissing = (each: unknown): boolean =>
    isObject(each) && each.kind === "required" && each.value === undefined;
  return Object.values(errors).some(isMissing) ? undefined : { code: "type", paths: pathsIn(errors) };
}
