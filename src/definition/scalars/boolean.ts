import { bitOf } from "../../rows/bytes.js";
import { defineBlueprint } from "../blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "../blueprint-types.js";
import type { Hook } from "../hook.js";
import type { ScalarKind } from "../kind.js";
import { wrongType } from "../refusal.js";

const NOT_A_BOOLEAN = wrongType("must be true or false");

export function truthOf(value: unknown): boolean | undefined {
  if (typeof value === "boolean") return value;
  if (typeof value !== "string" && typeof value !== "number" && typeof value !== "bigint") return undefined;
  const word = String(value).trim();
  return /^(?:true|on|yes|1)$/i.test(word) ? true : /^(?:false|off|no|0)$/i.test(word) ? false : undefined;
}

const booleanKind: ScalarKind = {
  name: "boolean",
  holds: "boolean",
  jsonSchema: { type: "boolean" },
  fromDriver: bitOf,
  convert(value) {
    if (!Array.isArray(value) || value.length !== 2) return truthOf(value) ?? NOT_A_BOOLEAN;
    // A ticked checkbox is sent along with its hidden twin.
    const pair = value.map(truthOf);
    return (pair.includes(true) && pair.includes(false)) || NOT_A_BOOLEAN;
  },
};

/**
 * True or false, also when sent as 1 and 0, on and off, or yes and no.
 *
 * @example newsletter: boolean({ default: false })
 */
export function boolean<Given extends KnownOptions<Given> = {}, Stored = boolean, Holder = Hook["record"]>(
  options?: Given & BlueprintOptions<boolean, Stored, Holder>,
): Made<{ value: boolean }, Given, Stored> {
  return defineBlueprint(booleanKind, options);
}
