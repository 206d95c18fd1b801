import { defineBlueprint } from "../blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "../blueprint-types.js";
import type { Hook } from "../hook.js";
import type { ScalarKind } from "../kind.js";
import { type Refusal, wrongType } from "../refusal.js";

const NOT_A_NUMBER = wrongType("must be a number");
const HAS_SEPARATOR = wrongType("must be a number with a point for decimals, and no commas or spaces in it");
const OTHER_BLUEPRINTS = "(number({ approximate: true }) would round it, and decimal() keep it)";
const TOO_LARGE = wrongType(`must be a number small enough to be held exactly ${OTHER_BLUEPRINTS}`);
const TOO_PRECISE = wrongType(
  `must be a number with few enough digits to be held exactly ${OTHER_BLUEPRINTS}`,
);

/** Its groups are the mantissa, without a sign, and the exponent. */
export const DECIMAL_TEXT = /^[+-]?(\d+(?:\.\d*)?|\.\d+)(?:e([+-]?\d+))?$/i;

/** Why text that is not `DECIMAL_TEXT` is refused. */
export function refuseText(text: string): Refusal {
  return /\d[,\s]\d/.test(text) ? HAS_SEPARATOR : NOT_A_NUMBER;
}

/** The digits of a mantissa, without the zeros at either end. */
function significantDigits(mantissa: string): string {
  return /[1-9](?:\d*[1-9])?/.exec(mantissa.replace(".", ""))?.[0] ?? "";
}

function parseDecimal(text: string, isApproximate: boolean): number | Refusal {
  const mantissa = DECIMAL_TEXT.exec(text)?.[1];
  if (mantissa === undefined) return refuseText(text);
  const value = Number(text);
  if (isApproximate && Number.isFinite(value)) return value;
  const size = Math.abs(value);
  if (size > Number.MAX_SAFE_INTEGER) return TOO_LARGE;
  // Nothing was lost if the number prints back as the same digits: in its shortest form, or at their length.
  const digits = significantDigits(mantissa);
  const printsAs = (places?: number): boolean =>
    significantDigits(size.toExponential(places).split("e")[0]!) === digits;
  return printsAs() || (digits.length <= 100 && printsAs(digits.length - 1)) ? value : TOO_PRECISE;
}

const numberKind: ScalarKind = {
  name: "number",
  holds: "number",
  options: ["approximate"],
  jsonSchema: { type: "number" },
  convert(value, { options }) {
    if (Number.isFinite(value)) return value;
    return typeof value === "string" || typeof value === "bigint"
      ? parseDecimal(String(value).trim(), options.approximate === true)
      : NOT_A_NUMBER;
  },
};

/**
 * A finite number. Decimal text is converted where nothing is lost by it.
 *
 * @example quantity: number({ validators: [integer(), min(1)] })
 */
export function number<
  Given extends KnownOptions<Given, "approximate"> = {},
  Stored = number,
  Holder = Hook["record"],
>(
  options?: Given &
    BlueprintOptions<number, Stored, Holder> & {
      /** Rounds the digits that a number cannot hold, as an average has, instead of refusing them. */
      readonly approximate?: boolean;
    },
): Made<{ value: number }, Given, Stored> {
  return defineBlueprint(numberKind, options);
}
