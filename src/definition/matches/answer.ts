// Puts the clauses of a `matches` to a record in memory. Undefined is unknown throughout.
import { bitOf } from "../../rows/bytes.js";
import { holderOfKey } from "../../rows/for-relations.js";
import { dateOf } from "../../rows/primitive.js";
import { isUnselected, NOT_LOADED, relatedAt } from "../../rows/related.js";
import { comparableOf, isInOrder, momentOf, numberTextOf } from "../../support/comparable.js";
import { type Fields, isPlainObject, isRecord } from "../../support/values.js";
import { compareExactly } from "../exact-numbers.js";
import type { Field } from "../field.js";
import type { Answer } from "../relations.js";
import { ITEM, type StoredPath, storesPath } from "../stored-paths.js";
import type { Asker, Clause, Order } from "./match.js";
import { type Comparison, comparisonOf } from "./operands.js";

interface Asking {
  readonly record: unknown;
  readonly asker: Asker;
  readonly sparse: boolean;
  /** The model's record, where `record` is being created. */
  readonly created: Field | undefined;
}

function not(answer: Answer): Answer {
  return answer === undefined ? undefined : !answer;
}

/** True if one item passes; otherwise unknown if one is. */
function forSome<Item>(items: readonly Item[], test: (item: Item) => Answer): Answer {
  let answer: Answer = false;
  for (const item of items) {
    const each = test(item);
    if (each) return true;
    if (each === undefined) answer = undefined;
  }
  return answer;
}

/** Whether a key that the record lacks counts as null. `lacking` leads to it, and `path` to the clause's own key. */
function isNullWhenMissing(
  { record, sparse, created }: Asking,
  lacking: StoredPath,
  path: StoredPath,
): boolean {
  if (sparse)
    return !isUnselected(
      holderOfKey(record, path[0] as string),
      path.filter((step) => step !== ITEM).join("."),
    );
  return !!created && (lacking.length === path.length || storesPath(created, lacking));
}

function partOf(holder: Fields | Map<unknown, unknown>, key: string): unknown {
  if (holder instanceof Map) return holder.get(key);
  return isPlainObject(holder) && !Object.hasOwn(holder, key) ? undefined : relatedAt(holder, key);
}

/** What is stored at the steps below `holder`, which is at `above`: a value, null, or undefined if that is unknown. */
function storedAt(asking: Asking, holder: unknown, above: StoredPath, steps: readonly string[]): unknown {
  let stored = above.length === 0 ? holderOfKey(holder, steps[0]!) : holder;
  for (let depth = 1; depth <= steps.length; depth++) {
    if (!isRecord(stored) && !(stored instanceof Map)) return undefined;
    stored = partOf(stored, steps[depth - 1]!);
    if (stored === null) return null;
    if (stored === NOT_LOADED) return undefined;
    if (stored === undefined) {
      const path = [...above, ...steps];
      return isNullWhenMissing(asking, path.slice(0, above.length + depth), path) ? null : undefined;
    }
  }
  return dateOf(stored) ?? stored;
}

/** Some drivers give a DATE column as local midnight. Beside a day, it is that day. */
function asDay(stored: Date): Date {
  const isLocalMidnight = new Date(stored).setHours(0, 0, 0, 0) === +stored;
  return isLocalMidnight ? new Date(+stored - stored.getTimezoneOffset() * 60_000) : stored;
}

function equals(stored: string | Date, value: string | Date): Answer {
  if (value instanceof Date) {
    const moment = momentOf(stored);
    return moment && +moment === +value;
  }
  if (typeof stored === "string") return stored === value;
  return +(value.length === 10 ? asDay(stored) : stored) === momentOf(value)?.getTime();
}

function isAmong(stored: unknown, { values, isDoubtful }: Extract<Comparison, { values: unknown }>): Answer {
  if (stored === null) return false;
  const comparable = comparableOf(stored);
  if (comparable === undefined) return undefined;
  // One byte is a boolean as well as an id, and only its column could tell which.
  const bit = bitOf(stored)?.toString();
  const answer = forSome(values, (value) => {
    const other = comparableOf(value)!;
    return other === bit || equals(comparable, other);
  });
  return answer === false && isDoubtful ? undefined : answer;
}

function meetsOrder(stored: unknown, { test, bound, isDay }: Extract<Comparison, { test: Order }>): Answer {
  if (stored === null) return false;
  if (bound === undefined) return undefined;
  let difference: number;
  if (bound instanceof Date) {
    const moment = momentOf(isDay && stored instanceof Date ? asDay(stored) : stored);
    if (!moment) return undefined;
    difference = +moment - +bound;
  } else {
    const number = numberTextOf(stored);
    if (number === undefined) return undefined;
    difference = compareExactly(number, bound);
  }
  return isInOrder(test, difference);
}

function inList(stored: unknown, test: (item: unknown) => Answer): Answer {
  if (stored === null) return false;
  return Array.isArray(stored) ? forSome(stored, (item) => item !== null && test(item)) : undefined;
}

function compare(stored: unknown, comparison: Comparison): Answer {
  if (comparison.test === "settled") return comparison.answer;
  if (stored === undefined) return undefined;
  switch (comparison.test) {
    case "null":
      return (stored === null) !== comparison.negated;
    case "among":
      return comparison.negated ? not(isAmong(stored, comparison)) : isAmong(stored, comparison);
    case "has":
      if (comparison.isDoubtful && stored !== null) return undefined;
      return inList(stored, (item) => isAmong(item, comparison));
    default:
      return meetsOrder(stored, comparison);
  }
}

function meetsAll(asking: Asking, clauses: readonly Clause[], holder: unknown, above: StoredPath): Answer {
  const meets = (clause: Clause): Answer => {
    const stored = storedAt(asking, holder, above, clause.steps);
    if (clause.op !== "some") return compare(stored, comparisonOf(clause, asking.asker));
    const items: StoredPath = [...above, ...clause.steps, ITEM];
    return inList(stored, (item) =>
      isRecord(item) ? meetsAll(asking, clause.clauses, item, items) : undefined,
    );
  };
  return not(forSome(clauses, (clause) => not(meets(clause))));
}

export function answerOf(clauses: readonly Clause[], asking: Asking): Answer {
  return meetsAll(asking, clauses, asking.record, []);
}
