// The code that converts, sanitizes and validates one scalar or JSON value on create.
import { convert } from "../../definition/convert.js";
import type { Field, Rule, Source } from "../../definition/field.js";
import { BULLET } from "../../definition/maskers.js";
import { Refusal } from "../../definition/refusal.js";
import { isBlank } from "../../support/values.js";
import { isConverted } from "./fragments.js";
import { Program, quote } from "./program.js";

/** Leaves the record to the reference executor. */
export const GIVE_UP = "return undefined;";

export function convertLeaf(program: Program, field: Field, value: string, source: Source): string {
  let depth = 0;
  for (let step = field; step.parent; step = step.parent) depth++;
  return `${value} = ${program.refer(convert)}(${program.refer(field)}, ${value}, ${quote(source)}, run, ${depth});
    if (${value} instanceof ${program.refer(Refusal)}) ${GIVE_UP}`;
}

/** Text that has been trimmed is blank only if it is empty. */
function endsTrimmed({ sanitizers }: Field): boolean {
  const names = sanitizers.map((each) => each.builtIn?.name);
  return names.findLast((name) => name !== "lowercase" && name !== "uppercase") === "trim";
}

/** A built-in validator. Most values pass one on length so plainly that it need not be called. */
export function validate(program: Program, { test, jsonSchema = {} }: Rule, value: string): string {
  // A code point takes one or two units.
  const least = jsonSchema.minItems ?? (jsonSchema.minLength as number) * 2;
  const most = jsonSchema.maxItems ?? jsonSchema.maxLength;
  const isPlain = least
    ? `${value}.length >= ${program.refer(least)}`
    : most
      ? `${value}.length <= ${program.refer(most)}`
      : "false";
  return `if (!(${isPlain}) && ${program.refer(test)}(${value}) !== true) ${GIVE_UP}`;
}

export function acceptLeaf(program: Program, field: Field, value: string): string {
  const giveUpIfBlank = `if (${program.refer(isBlank)}(${value})) ${GIVE_UP}`;
  const converts = `if (!(${isConverted(program, field, value)})) { ${giveUpIfBlank} ${convertLeaf(program, field, value, "sent")} }`;
  const isString = field.kind.name === "string";
  const sanitizes = field.sanitizers.map(
    (each) => `${value} = ${program.refer(each)}(${value}); ${isString ? "" : converts}`,
  );
  const isMasked = field.policies.some(({ masker }) => masker);
  const mayBeStale = `if (typeof ${value} === "string" && ${value}.includes(${quote(BULLET)})) ${GIVE_UP}`;
  return [
    isMasked ? mayBeStale : "",
    converts,
    ...sanitizes,
    isString && !field.options.allowBlank
      ? endsTrimmed(field)
        ? `if (${value} === "") ${GIVE_UP}`
        : giveUpIfBlank
      : "",
  ].join("\n");
}
