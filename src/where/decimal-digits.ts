// A decimal by its sign and its digits, for a database that has it as text and no exact number to make of that.
import { compareExactly } from "../definition/exact-numbers.js";
import type { Order } from "../definition/matches/match.js";
import { numberTextOf } from "../support/comparable.js";

/** No digit is needless, so zero has none, and no sign. */
export interface Digits {
  readonly isNegative: boolean;
  readonly whole: string;
  readonly fraction: string;
}

/** `text` is plain decimal text. */
export function digitsOf(text: string): Digits {
  const [before, after = ""] = text.split(".");
  const [whole, fraction] = [before!.replace(/^-?0*/, ""), /^\d*[1-9]/.exec(after)?.[0] ?? ""];
  return { isNegative: text.startsWith("-") && whole + fraction !== "", whole, fraction };
}

/** The shortest plain text of a value's number. Undefined if it has none. */
export function shortestDecimalOf(value: unknown): string | undefined {
  const text = typeof value === "string" && /^-?\d+(?:\.\d+)?$/.test(value) ? value : numberTextOf(value);
  if (text === undefined) return undefined;
  const { isNegative, whole, fraction } = digitsOf(text);
  return `${isNegative ? "-" : ""}${whole || "0"}${fraction && `.${fraction}`}`;
}

/** Whether the float that is nearest to plain decimal text reads as that same value. */
export function survivesFloat(text: string): boolean {
  return Number.isFinite(+text) && compareExactly(numberTextOf(+text)!, text) === 0;
}

/** The digits from the first that is not 0 to the last. */
export function significantIn({ whole, fraction }: Digits): string {
  return /[1-9](?:\d*[1-9])?/.exec(whole + fraction)?.[0] ?? "";
}

/**
 * An order, told without arithmetic. A value is `beyond` where it has the sign of `digits` and lies further from
 * zero, or with `orAt` as far. The order holds for just those values, or else for all the others.
 */
export interface Beyond {
  readonly digits: Digits;
  readonly orAt: boolean;
  readonly holds: boolean;
}

export function beyondOf(order: Order, bound: string): Beyond {
  const digits = digitsOf(bound);
  const [isUpward, isStrict] = [order === "gt" || order === "gte", order === "gt" || order === "lt"];
  // Zero may be stored with either sign, so it must never be the value that is "at" the bound.
  const isNegative = digits.whole + digits.fraction === "" ? isUpward !== isStrict : digits.isNegative;
  const holds = isUpward !== isNegative;
  return { digits: { ...digits, isNegative }, orAt: holds !== isStrict, holds };
}
