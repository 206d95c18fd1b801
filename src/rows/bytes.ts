// Binary columns. Most drivers give a Buffer, Prisma and PGlite a Uint8Array, and libSQL an ArrayBuffer.
import { isObject } from "../support/values.js";
import { bytesInBinary } from "./bson.js";

export function bytesOf(value: unknown): Uint8Array | undefined {
  if (!isObject(value)) return undefined;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : bytesInBinary(value);
}

/** The text by which bytes are compared as an id. Undefined for any other value. */
export function hexOf(value: unknown): string | undefined {
  return bytesOf(value)?.reduce((text, byte) => text + byte.toString(16).padStart(2, "0"), "");
}

/** The 0 or 1 of a `BIT(1)` column, which mysql2 gives as one byte. Undefined for any other value. */
export function bitOf(value: unknown): number | undefined {
  const bytes = bytesOf(value);
  return bytes?.length === 1 && bytes[0]! <= 1 ? bytes[0] : undefined;
}
