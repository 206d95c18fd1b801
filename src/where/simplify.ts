// A record's verdict repeats the model's policies once for each field. A query should say them once.
import { all, any, type Condition, implies, namesIn, substitute } from "../plan/condition.js";

type Mode = "all" | "any";

function keyOf(condition: Condition): string {
  return JSON.stringify(condition);
}

function partsOf(mode: Mode, condition: Condition): readonly Condition[] {
  const isGroup = typeof condition === "object" && mode in condition;
  return isGroup ? (condition as Record<Mode, readonly Condition[]>)[mode] : [condition];
}

/** Drops each part that another makes needless. */
function absorb(mode: Mode, parts: readonly Condition[]): Condition[] {
  const covers = (kept: Condition, part: Condition): boolean =>
    mode === "any" ? implies(part, kept) : implies(kept, part);
  let kept: Condition[] = [];
  for (const part of new Map(parts.map((each) => [keyOf(each), each])).values()) {
    if (!kept.some((other) => covers(other, part)))
      kept = [...kept.filter((other) => !covers(part, other)), part];
  }
  return kept;
}

/** Takes out what all alternatives ask for, such as the tenant, so that an index on it serves the whole query. */
function factor(alternatives: readonly Condition[]): Condition {
  const lists = alternatives.map((each) => partsOf("all", each));
  const common = lists[0]!.filter((part) => lists.every((list) => list.map(keyOf).includes(keyOf(part))));
  if (common.length === 0 || lists.length < 2) return any(alternatives);
  const keys = common.map(keyOf);
  return all([
    ...common,
    tidy(any(lists.map((list) => all(list.filter((part) => !keys.includes(keyOf(part))))))),
  ]);
}

function tidy(condition: Condition): Condition {
  if (typeof condition === "boolean" || "name" in condition) return condition;
  const mode = "all" in condition ? "all" : "any";
  const parts = absorb(
    mode,
    partsOf(mode, condition).flatMap((part) => partsOf(mode, tidy(part))),
  );
  return mode === "any" ? factor(parts) : all(parts);
}

/** The same condition, without repeats and without the tests that never decide. */
export function simplify(condition: Condition): Condition {
  let simple = tidy(condition);
  for (const name of namesIn([simple])) {
    for (const is of [true, false]) {
      const without = substitute(simple, (test) => (test.name === name && test.is === is ? false : test));
      if (implies(simple, without)) simple = without;
    }
  }
  return tidy(simple);
}
