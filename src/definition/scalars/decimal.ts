import { primitiveOf } from "../../rows/primitive.js";
import { defineBlueprint } from "../blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "../blueprint-types.js";
import { convertAlone } from "../convert.js";
import { exactOf, type ForDecimals } from "../exact-numbers.js";
import type { Hook } from "../hook.js";
import type { ScalarKind } from "../kind.js";
import { type Refusal, wrongType } from "../refusal.js";
import { DECIMAL_TEXT, refuseText } from "./number.js";

/** The most digits on either side of the point. An exponent must not make a short text into a huge one. */
const MOST_DIGITS = 1000;

const TOO_LONG = wrongType(`must have at most ${MOST_DIGITS} digits before and after the point`);
const UNSAFE = wrongType("must be sent as text, since a number this large has lost digits already");

function plainText(text: string): string | Refusal {
  const [, mantissa, power = "0"] = DECIMAL_TEXT.exec(text) ?? [];
  if (mantissa === undefined) return refuseText(text);
  const [whole, fraction = ""] = mantissa.split(".");
  const digits = (whole + fraction).replace(/^0+/, "");
  const scale = fraction.length - Number(power);
  if (scale > MOST_DIGITS || digits.length - scale > MOST_DIGITS) return TOO_LONG;
  if (digits === "" && scale <= 0) return "0";
  const sign = text.startsWith("-") && digits !== "" ? "-" : "";
  if (scale <= 0) return sign + digits + "0".repeat(-scale);
  const padded = digits.padStart(scale + 1, "0");
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

function identityOf(text: string): string {
  const { digits, exponent } = exactOf(text);
  return `${digits}e${exponent}`;
}

const decimalKind: ScalarKind = {
  name: "decimal",
  holds: "decimal",
  jsonSchema: { type: "string", pattern: "^-?\\d+(\\.\\d+)?$" },
  convert(given, _field, source) {
    const value = primitiveOf(given);
    if (source === "sent" && Number.isFinite(value) && Math.abs(value as number) > Number.MAX_SAFE_INTEGER)
      return UNSAFE;
    const isSpelt = typeof value === "string" || typeof value === "number" || typeof value === "bigint";
    return plainText(isSpelt ? String(value).trim() : "");
  },
  identityOf,
  isEcho(field, sent: string, seen) {
    const read = convertAlone(field, seen, "stored");
    return typeof read === "string" && identityOf(read) === identityOf(sent);
  },
};

type Common<Stored, Holder> = BlueprintOptions<string, Stored, Holder, string | number | bigint>;

/** Hooks of your own get the text. The built-ins for numbers go by its exact value. */
type DecimalOptions<Stored, Holder> = Omit<Common<Stored, Holder>, "sanitizers" | "validators"> & {
  readonly sanitizers?: readonly (NonNullable<Common<Stored, Holder>["sanitizers"]>[number] | ForDecimals)[];
  readonly validators?: readonly (NonNullable<Common<Stored, Holder>["validators"]>[number] | ForDecimals)[];
};

/**
 * An exact number, held as plain text that keeps its scale, such as `"12.50"`. It never passes through a float.
 *
 * @example price: decimal({ required: true, validators: [min(0), precision(2)] })
 */
export function decimal<Given extends KnownOptions<Given> = {}, Stored = string, Holder = Hook["record"]>(
  options?: Given & DecimalOptions<Stored, Holder>,
): Made<{ value: string; sent: number | bigint }, Given, Stored> {
  return defineBlueprint(decimalKind, options);
}
