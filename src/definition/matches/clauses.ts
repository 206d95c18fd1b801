// Checks the argument of `matches`, and lays it out as clauses. A slip must never leave a condition out.
import { comparableOf } from "../../support/comparable.js";
import { suggest } from "../../support/suggest.js";
import { isPlainObject } from "../../support/values.js";
import { DefinitionError } from "../definition-error.js";
import type { Clause } from "./match.js";

const OPERATORS = ["eq", "ne", "gt", "gte", "lt", "lte", "in", "has", "some"];

function refuse(cause: string, fix: string): never {
  throw new DefinitionError({ path: "matches()", cause, fix });
}

/** Dates are copied, so that the model cannot be changed through one that it was given. */
function constantOf(path: string, given: unknown): unknown {
  if (isPlainObject(given) || comparableOf(given) === undefined || Number.isNaN(given)) {
    const fix = Array.isArray(given)
      ? "Use { in: […] }"
      : "Give it text, a number, a boolean, a Date or a function";
    refuse(`"${path}" has no value that can be compared`, fix);
  }
  return given instanceof Date ? new Date(given) : given;
}

function clauseOf(path: string, op: string, given: unknown): Clause {
  const steps = path.split(".");
  if (steps.includes("")) refuse(`"${path}" is not a path`, 'Write it as "author.id"');
  if (!OPERATORS.includes(op))
    refuse(`"${op}" at "${path}" is not an operator`, `${suggest(op, OPERATORS)}, or write "${path}.${op}"`);
  if (op === "some") return { steps, op, clauses: clausesOf(given) };

  const clause = (value: unknown): Clause => ({ steps, op, given: value }) as Clause;
  if (typeof given === "function" || (given === null && (op === "eq" || op === "ne"))) return clause(given);
  if (op !== "in") return clause(constantOf(path, given));
  if (!Array.isArray(given)) refuse(`"in" at "${path}" is not given an array`, "Give it one, or a function");
  return clause(given.filter((item) => item !== null).map((item) => constantOf(path, item)));
}

export function clausesOf(conditions: unknown): Clause[] {
  if (!isPlainObject(conditions))
    refuse("its conditions are not an object", 'Write them as { status: "live" }');
  return Object.entries(conditions).flatMap(([path, condition]) => {
    const operators = Object.entries(isPlainObject(condition) ? condition : { eq: condition });
    if (operators.length === 0) refuse(`"${path}" has no operator`, `Give it one of ${OPERATORS.join(", ")}`);
    return operators.map(([op, given]) => clauseOf(path, op, given));
  });
}
