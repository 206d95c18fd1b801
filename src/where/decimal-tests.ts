// A request's tests of a `decimal`. They go by its exact value, however it is stored.
import type { Order } from "../definition/matches/match.js";
import { canHold, type ColumnType } from "./column-types.js";
import { shortestDecimalOf, survivesFloat } from "./decimal-digits.js";
import { numberOrder } from "./order.js";
import type { Located } from "./scalar-tests.js";
import { type Part, type Place, type Scalar, Untranslatable } from "./target.js";

function decimalsIn<Out>({ scalars }: Place<Out>): Scalar<Out>[] {
  const texts = scalars.filter(({ type }) => type.name === "text");
  const decimals = scalars.flatMap(
    (scalar) => scalar.asDecimals?.() ?? (["integer", "float"].includes(scalar.type.name) ? [scalar] : []),
  );
  // A decimal is written as text wherever that can be, so the numbers alone would leave out most rows.
  if (decimals.length === 0 || (texts.length > 0 && !texts.some((scalar) => scalar.asDecimals)))
    throw new Untranslatable("is not stored in a form that the database can compare by its value");
  return decimals;
}

/** The shortest text of each of the values that is a number. */
export function decimalsAmong(values: readonly unknown[]): string[] {
  return [...new Set(values.flatMap((value) => shortestDecimalOf(value) ?? []))];
}

function heldBy(type: ColumnType, texts: readonly string[]): readonly string[] {
  if (type.name === "float") return texts.filter(survivesFloat).map((text) => String(+text));
  return type.name === "integer" ? texts.filter((text) => canHold(type, text)) : texts;
}

/** The place holds a number that is one of the values; or one that is none of them. */
export function decimalEquality<Out>(
  { logic, place }: Located<Out>,
  values: readonly unknown[],
  is: boolean,
): Part<Out> {
  const texts = decimalsAmong(values);
  const tests = decimalsIn(place).map((scalar) => {
    const held = heldBy(scalar.type, texts);
    return held.length === 0 ? !is && scalar.exists() : is ? scalar.oneOf(held) : scalar.noneOf(held);
  });
  return logic.any(tests);
}

export function decimalOrder<Out>({ logic, place }: Located<Out>, order: Order, value: unknown): Part<Out> {
  const bound = shortestDecimalOf(value);
  return bound !== undefined && logic.any(decimalsIn(place).map((each) => numberOrder(each, order, bound)));
}
