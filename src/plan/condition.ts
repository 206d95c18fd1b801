import type { Answer } from "../definition/relations.js";

/**
 * When something is the case, as plain data. A test of a name passes only if the name is known to hold
 * (`is: true`) or known to fail (`is: false`). There is no "not", so what is unknown never opens anything.
 */
export type Condition =
  boolean | Test | { readonly all: readonly Condition[] } | { readonly any: readonly Condition[] };

export interface Test {
  readonly name: string;
  readonly is: boolean;
}

function combine(mode: "all" | "any", conditions: readonly Condition[]): Condition {
  const decisive = mode === "any";
  if (conditions.includes(decisive)) return decisive;
  const rest = [...new Set(conditions)].filter((condition) => condition !== !decisive);
  if (rest.length < 2) return rest[0] ?? !decisive;
  return decisive ? { any: rest } : { all: rest };
}

export function all(conditions: readonly Condition[]): Condition {
  return combine("all", conditions);
}

export function any(conditions: readonly Condition[]): Condition {
  return combine("any", conditions);
}

/** The condition with each of its tests replaced, and simplified. */
export function substitute(condition: Condition, replace: (test: Test) => Condition): Condition {
  // The levels of a tree share their conditions many times over.
  const done = new Map<Condition, Condition>();
  const visit = (each: Condition): Condition => {
    if (typeof each === "boolean") return each;
    if ("name" in each) return replace(each);
    if (!done.has(each)) done.set(each, "all" in each ? all(each.all.map(visit)) : any(each.any.map(visit)));
    return done.get(each)!;
  };
  return visit(condition);
}

/** Whether a condition is met. A name without an answer is unknown. */
export function isMet(condition: Condition, answers: ReadonlyMap<string, Answer>): boolean {
  return substitute(condition, ({ name, is }) => answers.get(name) === is) === true;
}

/** The names that any of the conditions tests. */
export function namesIn(conditions: readonly Condition[]): string[] {
  const names = new Set<string>();
  const seen = new Set(conditions);
  for (const condition of seen) {
    if (typeof condition === "boolean") continue;
    if ("name" in condition) names.add(condition.name);
    else for (const part of "all" in condition ? condition.all : condition.any) seen.add(part);
  }
  return [...names];
}

const MOST_CASES = 5000;

/** Whether `conclusion` is met in every case that meets `premise`. With too many cases to try, it says no. */
export function implies(premise: Condition, conclusion: Condition): boolean {
  let casesLeft = MOST_CASES;
  const follows = (given: Condition, wanted: Condition): boolean => {
    if (given === false || wanted === true || given === wanted) return true;
    const [name] = namesIn([wanted, given]);
    if (name === undefined || --casesLeft < 0) return false;
    return [undefined, false, true].every((answer) => {
      const assume = (test: Test): Condition => (test.name === name ? test.is === answer : test);
      return follows(substitute(given, assume), substitute(wanted, assume));
    });
  };
  return follows(premise, conclusion);
}

/** Whether some case meets the condition. With too many cases to try, it says yes. */
export function isPossible(condition: Condition): boolean {
  return !implies(condition, false);
}
