// Orders, with each bound moved to one that the column can hold. A database would round it, or raise an error.
import { compareExactly } from "../definition/exact-numbers.js";
import type { Order } from "../definition/matches/match.js";
import { numberTextOf } from "../support/comparable.js";
import type { Part, Scalar } from "./target.js";

const FIRST_MOMENT = Date.parse("0001-01-01T00:00:00Z");
const LAST_MOMENT = Date.parse("9999-12-31T23:59:59.999Z");

const isUpward = (order: Order): boolean => order === "gt" || order === "gte";
const passesOver = (order: Order): boolean => order === "gt" || order === "lte";

/** A `Date` has whole milliseconds and a column may have more digits, so `gt` starts at the next millisecond. */
export function momentOrder<Out>(scalar: Scalar<Out>, order: Order, bound: Date): Part<Out> {
  const step = scalar.type.name === "moment" ? scalar.type.step : 1;
  const edge = Math.ceil((+bound + Number(passesOver(order))) / step) * step;
  if (edge < FIRST_MOMENT) return isUpward(order) && scalar.exists();
  if (edge > LAST_MOMENT) return !isUpward(order) && scalar.exists();
  return scalar.compare(isUpward(order) ? "gte" : "lt", new Date(edge));
}

/** The first whole number that is at or above the bound; for `gt` and `lte`, above it. */
function wholeEdge(order: Order, bound: string): bigint {
  const [whole, fraction = ""] = bound.split(".");
  if (/[1-9]/.test(fraction)) return BigInt(whole!) + (bound.startsWith("-") ? 0n : 1n);
  return BigInt(whole!) + (passesOver(order) ? 1n : 0n);
}

/** `bound` is plain decimal text. */
export function numberOrder<Out>(scalar: Scalar<Out>, order: Order, bound: string): Part<Out> {
  const { type } = scalar;
  if (type.name === "integer") {
    const edge = wholeEdge(order, bound);
    if (edge <= type.min) return isUpward(order) && scalar.exists();
    if (edge > type.max) return !isUpward(order) && scalar.exists();
    return scalar.compare(isUpward(order) ? "gte" : "lt", String(edge));
  }
  if (type.name !== "float") return scalar.compare(order, bound);
  const nearest = numberTextOf(+bound);
  if (nearest === undefined) return isUpward(order) === bound.startsWith("-") && scalar.exists();
  const rounding = compareExactly(nearest, bound);
  if (rounding === 0) return scalar.compare(order, bound);
  const [upward, downward] = rounding > 0 ? (["gte", "lt"] as const) : (["gt", "lte"] as const);
  return scalar.compare(isUpward(order) ? upward : downward, nearest);
}
