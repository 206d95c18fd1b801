import { fingerprint } from "../../support/values.js";
import { builtInValidator } from "./built-in-validator.js";
import type { Validator } from "./validator.js";

/** No two items of a list are equal. */
export function unique(message = "must not hold the same item twice"): Validator<readonly unknown[]> {
  const test = (items: readonly unknown[]): boolean => new Set(items.map(fingerprint)).size === items.length;
  return builtInValidator(
    { code: "unique", message, test, jsonSchema: { uniqueItems: true } },
    { suits: ["list"] },
  );
}
