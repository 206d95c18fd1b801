// multer nests at every bracket, also inside a quoted key, and reads names as Latin-1. Both can be undone.
import { isUtf8 } from "node:buffer";
import { DEFAULT_LIMITS, type Fields, type FormEntries, isObject } from "../../../src/adapter/index.js";

/** What lies deeper stays nested, for the collide's own limit. */
const MOST_DEPTH = DEFAULT_LIMITS.depth / 2;

/** multer's objects have no prototype. Anything else was put there by middleware, and its keys are no names. */
function isNestedByMulter(value: unknown): value is Fields {
  if (!Array.isArray(value)) return isObject(value) && Object.getPrototypeOf(value) === null;
  // By its keys, since one index makes a list of any length. A plain list of text may be one name, repeated.
  const items: unknown[] = Object.values(value);
  return (
    items.length < value.length ||
    items.some((item) => Array.isArray(item) || (isObject(item) && Object.getPrototypeOf(item) === null))
  );
}

function flatten(name: string, value: unknown, depth = 1): FormEntries {
  const parts = depth < MOST_DEPTH && isNestedByMulter(value) ? Object.entries(value) : [];
  if (parts.length === 0) return [[name, value]];
  // The key "" holds the value of the name itself, where it has parts too.
  return parts.flatMap(([key, part]) => flatten(key === "" ? name : `${name}[${key}]`, part, depth + 1));
}

/** Browsers send a name as UTF-8, with `%22` for a quote, which older releases of multer leave as it is. */
export function decodeName(name: string): string {
  const bytes = Buffer.from(name, "latin1");
  const isMisread = bytes.toString("latin1") === name && isUtf8(bytes);
  return (isMisread ? bytes.toString() : name).replaceAll("%22", '"');
}

/** The entries of a multipart body, with their names as they were sent. */
export function multerEntries(parsed: Fields): FormEntries {
  return Object.entries(parsed)
    .flatMap(([name, value]) => flatten(name, value))
    .map(([name, value]) => [decodeName(name), value]);
}
