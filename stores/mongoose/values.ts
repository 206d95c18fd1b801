// Values in the form that Mongoose wants.
import { Buffer } from "node:buffer";
import { type Fields, isPlainObject } from "../../src/adapter/index.js";

/** What holds no bytes stays the same object, by which an update knows the items of a list. */
function converted(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.isBuffer(value) ? value : Buffer.from(value);
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([key, part]) => [key, converted(part)] as const);
  if (entries.every(([key, part]) => Object.is(part, (value as Fields)[key]))) return value;
  return Array.isArray(value) ? entries.map(([, part]) => part) : Object.fromEntries(entries);
}

/** An upload's `bytes()` gives a `Uint8Array`, which Mongoose does not take for a `Buffer`. */
export function withBuffers(value: Fields): Fields {
  return converted(value) as Fields;
}
