import { isDeepStrictEqual } from "node:util";
import type { Fields } from "../../src/adapter/index.js";

/** Whether a row holds something else than `existing` under one of `keys`. A key that was not loaded cannot. */
export function rowDiffers(
  row: Fields,
  existing: Fields,
  keys: readonly string[] = Object.keys(row),
): boolean {
  return keys.some((key) => existing[key] !== undefined && !isDeepStrictEqual(existing[key], row[key]));
}
