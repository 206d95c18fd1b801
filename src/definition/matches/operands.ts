// What a clause compares with, once the actor is known. Memory and databases both start from this.
import { comparableOf, momentOf, numberTextOf } from "../../support/comparable.js";
import { abandonable, isThenable } from "../../support/eventually.js";
import type { Asker, Clause, Order } from "./match.js";

export type Operand = string | number | boolean | Date;

/** A clause with its values filled in. */
export type Comparison =
  /** The answer is the same whatever is stored. */
  | { readonly test: "settled"; readonly answer: false | undefined }
  | { readonly test: "null"; readonly negated: boolean }
  | {
      readonly test: "among" | "has";
      readonly values: readonly Operand[];
      /** One of the values was no scalar, so a stored value that equals none of the others is unknown. */
      readonly isDoubtful: boolean;
      readonly negated: boolean;
    }
  /** `bound` is plain decimal text or a moment. It is undefined for a value that has no order. */
  | { readonly test: Order; readonly bound: string | Date | undefined; readonly isDay: boolean };

const isNoValue = (value: unknown): boolean => value == null || value === "";

function refusePromise(value: unknown, steps: readonly string[]): void {
  if (!isThenable(value)) return;
  if (value instanceof Promise) void abandonable(value);
  throw new TypeError(
    `matches(): the value for "${steps.join(".")}" is a promise. Load it into the actor or the context first.`,
  );
}

function equality(test: "among" | "has", given: readonly unknown[], negated: boolean): Comparison {
  const values = given
    .map((value) =>
      typeof value === "boolean" || Number.isFinite(value) ? (value as Operand) : comparableOf(value),
    )
    .filter((value) => value !== undefined);
  return { test, values, isDoubtful: values.length < given.length, negated };
}

export function comparisonOf(
  { steps, op, given }: Extract<Clause, { given: unknown }>,
  asker: Asker,
): Comparison {
  if (given === null) return { test: "null", negated: op === "ne" };
  const isWorkedOut = typeof given === "function";
  const value: unknown = isWorkedOut ? given({ actor: asker.actor, context: asker.context }) : given;
  refusePromise(value, steps);
  if (isWorkedOut && isNoValue(value))
    return { test: "settled", answer: op === "eq" || op === "in" || op === "has" ? false : undefined };

  if (op === "eq" || op === "ne" || op === "has")
    return equality(op === "has" ? "has" : "among", [value], op === "ne");
  if (op !== "in") {
    const isDay = typeof value === "string" && value.length === 10;
    return { test: op, bound: numberTextOf(value) ?? momentOf(value), isDay };
  }
  if (!Array.isArray(value)) return { test: "settled", answer: undefined };
  const items = value.filter((item) => !isNoValue(item));
  for (const item of items) refusePromise(item, steps);
  return items.length > 0 ? equality("among", items, false) : { test: "settled", answer: false };
}
