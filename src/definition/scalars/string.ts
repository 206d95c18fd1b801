import { defineBlueprint } from "../blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "../blueprint-types.js";
import type { Kind } from "../field.js";
import type { Hook } from "../hook.js";
import { wrongType } from "../refusal.js";

const NOT_TEXT = wrongType("must be text");

const stringKind: Kind = {
  name: "string",
  holds: "text",
  options: ["allowBlank"],
  jsonSchema: { type: "string" },
  convert(value, _field, source) {
    if (typeof value === "string") return value;
    // A long id that was sent as a JSON number has lost digits already.
    const isExact = typeof value === "number" && Math.abs(value) < (source === "sent" ? 2 ** 53 : Infinity);
    return isExact || typeof value === "bigint" ? String(value) : NOT_TEXT;
  },
};

/**
 * Text. Blank text counts as no value, unless `allowBlank` is set.
 *
 * @example name: string({ required: true, sanitizers: [trim()], validators: [minLength(2)] })
 */
export function string<
  Given extends KnownOptions<Given, "allowBlank"> = {},
  Stored = string,
  Holder = Hook["record"],
>(
  options?: Given & BlueprintOptions<string, Stored, Holder> & { readonly allowBlank?: boolean },
): Made<{ value: string }, Given, Stored> {
  return defineBlueprint(stringKind, options);
}
