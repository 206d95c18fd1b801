import type { SiblingLimit } from "../../collide/sibling.js";
import type { Holds } from "../built-in.js";
import { convertAlone } from "../convert.js";
import { checkArgument } from "../definition-error.js";
import { compareExactly, type ForDecimals, type Numeric } from "../exact-numbers.js";
import { type Field, isScalar } from "../field.js";
import { Refusal } from "../refusal.js";
import { builtInValidator } from "./built-in-validator.js";
import type { Validator } from "./validator.js";

/** Another field of the same object, to compare with. */
export interface Sibling {
  readonly sibling: string;
}

/** A number, a moment, a day such as `"2026-03-02"`, a decimal such as `"0.01"`, or another field. */
type Limit = number | Date | string | Sibling;

/** The values that can be compared with a limit. A day is a string. */
type ComparedWith<Given> = Given extends Sibling
  ? number | Date | string | boolean
  : Given extends number
    ? number
    : Given extends boolean
      ? boolean
      : Date | string;

/** A comparison with a limit. One with a number also suits a `decimal`. */
type Compares<Given> = Validator<ComparedWith<Given>> & (Given extends number ? ForDecimals : unknown);

interface Comparison {
  readonly code: string;
  /** The JSON Schema keyword, for numbers. */
  readonly keyword: string;
  /** How it reads for numbers, and for moments and days. */
  readonly words: readonly [string, string];
  readonly passes: (value: number, limit: number) => boolean;
}

const DAY = /^\d{4}-\d\d-\d\d$/;
const DECIMAL = /^-?\d+(?:\.\d+)?$/;
const NUMBERS: readonly Holds[] = ["number", "decimal"];
const TIMES: readonly Holds[] = ["date", "day"];

function suitsOf(code: string, limit: unknown): readonly Holds[] {
  if (Number.isFinite(limit)) return NUMBERS;
  if (limit instanceof Date) return Number.isNaN(+limit) ? [] : TIMES;
  if (typeof limit !== "string") return code === "equal" && typeof limit === "boolean" ? ["boolean"] : [];
  const isDay = DAY.test(limit) && !Number.isNaN(Date.parse(limit));
  const spelt: readonly Holds[] = isDay ? TIMES : DECIMAL.test(limit) ? ["decimal"] : [];
  return code === "equal" ? ["text", ...spelt] : spelt;
}

function isSibling(limit: unknown): limit is SiblingLimit {
  return "comparer" in Object(limit);
}

function compare<Given extends Limit | boolean>(
  comparison: Comparison,
  limit: Given,
  message?: string,
): Compares<Given> {
  const { code, keyword, words, passes } = comparison;
  const { sibling: name, comparer, checkPlace }: Partial<SiblingLimit> = isSibling(limit) ? limit : {};
  const suits: readonly Holds[] =
    name === undefined
      ? suitsOf(code, limit)
      : [...NUMBERS, ...TIMES, ...(code === "equal" ? (["text", "boolean"] as const) : [])];
  checkArgument(code, suits.length > 0, 'a number, a Date, a day such as "2026-03-02", or sibling("name")');

  const validatorFor = (holds: Holds, own: unknown): Validator<unknown> => {
    const isTime = TIMES.includes(holds);
    const rank = (value: unknown): number => (isTime ? +new Date(value as Date | string) : (value as number));
    const meets = NUMBERS.includes(holds)
      ? (value: unknown, other: unknown): boolean =>
          passes(compareExactly(value as Numeric, other as Numeric), 0)
      : (value: unknown, other: unknown): boolean => passes(rank(value), rank(other));
    const worded = (shown: unknown): string => message ?? `must be ${words[isTime ? 1 : 0]} ${String(shown)}`;
    if (name !== undefined) return { code, message: worded(name), test: meets, params: { sibling: name } };

    const shown = own instanceof Date ? own.toISOString() : own;
    const bound = rank(own);
    return {
      code,
      message: worded(shown),
      test: holds === "decimal" ? (value) => meets(value, own) : (value) => passes(rank(value), bound),
      params: { [code]: shown },
      jsonSchema: isTime ? {} : { [keyword]: holds === "decimal" ? Number(shown) : shown },
    };
  };
  // The limit as the field would hold it: a `Date` at local midnight is a day, whatever the time zone.
  const fit = (field: Field): Validator<unknown> => {
    const isAsGiven = name !== undefined || !isScalar(field) || field.holds === "decimal";
    const own = isAsGiven ? limit : convertAlone(field, limit, "checked");
    return validatorFor(field.holds, own instanceof Refusal ? limit : own);
  };
  const facts = { suits, fit, sibling: name, comparer };
  return builtInValidator({ ...validatorFor(suits[0]!, limit), checkPlace }, facts) as Compares<Given>;
}

/** At least `limit`: a number, a date or a `sibling`. */
export function min<Given extends Limit>(limit: Given, message?: string): Compares<Given> {
  const words = ["at least", "no earlier than"] as const;
  return compare({ code: "min", keyword: "minimum", words, passes: (a, b) => a >= b }, limit, message);
}

/** At most `limit`: a number, a date or a `sibling`. */
export function max<Given extends Limit>(limit: Given, message?: string): Compares<Given> {
  const words = ["at most", "no later than"] as const;
  return compare({ code: "max", keyword: "maximum", words, passes: (a, b) => a <= b }, limit, message);
}

/** Above or after `limit`: a number, a date or a `sibling`. */
export function greater<Given extends Limit>(limit: Given, message?: string): Compares<Given> {
  const words = ["greater than", "after"] as const;
  return compare(
    { code: "greater", keyword: "exclusiveMinimum", words, passes: (a, b) => a > b },
    limit,
    message,
  );
}

/** Below or before `limit`: a number, a date or a `sibling`. */
export function less<Given extends Limit>(limit: Given, message?: string): Compares<Given> {
  const words = ["less than", "before"] as const;
  return compare(
    { code: "less", keyword: "exclusiveMaximum", words, passes: (a, b) => a < b },
    limit,
    message,
  );
}

/** The same as `other`: a number, a date, text, a boolean or a `sibling`. */
export function equal<Given extends Limit | boolean>(other: Given, message?: string): Compares<Given> {
  const words = ["equal to", "equal to"] as const;
  return compare({ code: "equal", keyword: "const", words, passes: (a, b) => a === b }, other, message);
}
