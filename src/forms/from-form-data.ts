import { isEmptyFileInput, isObject } from "../support/values.js";
import { nestByName, toObject } from "./name-tree.js";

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
  return toObject(
    nestByName(Array.from(data, ([name, value]) => [name, isEmptyFileInput(value) ? "" : value])),
  );
}
