import { reachedFrom } from "../../support/reach.js";
import { fingerprint } from "../../support/values.js";
import type { Field } from "../field.js";
import { builtInValidator } from "./built-in-validator.js";
import type { Validator } from "./validator.js";

/** A value as it counts: each leaf in its one spelling, so that "1.5" and "1.50" are alike, and nothing transient. */
function respelt(field: Field, value: unknown): unknown {
  const { kind } = field;
  if (value === null) return null;
  if (field.isTransient && !field.parent!.isTransient) return undefined;
  if (!kind.partsAre) return kind.identityOf?.(value as never) ?? value;
  const parts = kind.partsOf(field, value as never).map(([key, part, each]) => [key, respelt(part, each)]);
  return { ...(value as object), ...Object.fromEntries(parts) };
}

/** No two items of a list are equal. */
export function unique(message = "must not hold the same item twice"): Validator<readonly unknown[]> {
  const by = (identityOf: (item: unknown) => string): Validator<readonly unknown[]> => ({
    code: "unique",
    message,
    test: (items) => new Set(items.map(identityOf)).size === items.length,
    jsonSchema: { uniqueItems: true },
  });
  const fit = (list: Field): Validator<readonly unknown[]> =>
    reachedFrom(list).some(({ kind, isTransient }) => isTransient || kind.identityOf !== undefined)
      ? by((item) => fingerprint(respelt(list.parts[0]!, item)))
      : by(fingerprint);
  return builtInValidator(by(fingerprint), { suits: ["list"], fit });
}
