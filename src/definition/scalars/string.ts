import { defineBlueprint } from "../blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "../blueprint-types.js";
import type { Hook } from "../hook.js";
import type { ScalarKind } from "../kind.js";
import { wrongType } from "../refusal.js";

const NOT_TEXT = wrongType("must be text");

const stringKind: ScalarKind = {
  name: "string",
  holds: "text",
  options: ["allowBlank", "refuseBlank"],
  jsonSchema: { type: "string" },
  prepare({ options, required, nullable }, report) {
    if (options.refuseBlank && (!required || nullable || options.allowBlank))
      report(
        "refuseBlank is for a field that must have a value",
        "Make it required, with no nullable or allowBlank",
      );
  },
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
  Given extends KnownOptions<Given, "allowBlank" | "refuseBlank"> = {},
  Stored = string,
  Holder = Hook["record"],
>(
  options?: Given &
    BlueprintOptions<string, Stored, Holder> & {
      readonly allowBlank?: boolean;
      /** On an update, null and blank text are a `required` issue also where the actor reads nothing, as for a password. */
      readonly refuseBlank?: boolean;
    },
): Made<{ value: string }, Given, Stored> {
  return defineBlueprint(stringKind, options);
}
