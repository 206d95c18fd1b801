import { isObject } from "../support/values.js";
import { nestByName, toObject } from "./name-tree.js";

/** A file input in which nothing was chosen is sent as an empty file without a name. */
function isNoFile(value: unknown): boolean {
  return isObject(value) && value.name === "" && value.size === 0;
}

/**
 * Nested plain data from the dotted and bracketed names of a `FormData` or a `URLSearchParams`.
 * Repeats and indices become arrays. Values stay text, for a model to convert.
 *
 * @example
 * fromFormData(new URLSearchParams("address.city=Oslo&tags=a&tags=b"));
 * // { address: { city: "Oslo" }, tags: ["a", "b"] }
 */
export function fromFormData(data: Iterable<readonly [string, unknown]>): Record<string, unknown> {
  if (!isObject(data) || !(Symbol.iterator in data) || "elements" in data) {
    throw new TypeError("fromFormData takes a FormData or a URLSearchParams, such as new FormData(form).");
  }
  return toObject(nestByName(Array.from(data, ([name, value]) => [name, isNoFile(value) ? "" : value])));
}
