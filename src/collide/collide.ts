import { FORBIDDEN, pastLimit } from "../definition/refusal.js";
import { after, type Eventually } from "../support/eventually.js";
import { LimitReached } from "../support/limits.js";
import { type Outcome, refused } from "./outcome.js";
import { read } from "./read/read.js";
import { type Reading, startReading } from "./read/reading.js";
import { type Answers, viewOfExisting } from "./relations.js";
import type { Run } from "./run.js";
import type { Terms } from "./terms.js";
import { update } from "./write/write.js";

/** A way of running plans. All give the same results. */
export interface Executor {
  readonly readerFor: Reading["readerFor"];
  readonly create: (run: Run, data: unknown) => Eventually<Outcome>;
}

/** Keeps what the relations of `existing` have answered so far. */
interface Known {
  readonly answers: Answers;
}

export function startRun(terms: Terms, waits: boolean): Run {
  return { terms, waits, limits: terms.limits, itemsLeft: terms.limits.items };
}

function dispatch(
  executor: Executor,
  terms: Terms,
  data: unknown,
  waits: boolean,
  known: Known,
): Eventually<Outcome> {
  const { plan } = terms;
  if (data instanceof Promise)
    throw new TypeError(`${plan.definition.name}: the data is a promise. Await it first.`);
  if (plan.base === "read") return read(startReading(terms, waits, executor.readerFor), data);
  const run = startRun(terms, waits);
  if (plan.base === "create") return executor.create(run, data);
  if (plan.base === "update") return update(run, data, known.answers, executor.readerFor);
  return after(viewOfExisting(run, plan, known.answers), ([record]) =>
    record.open ? { value: undefined, findings: [] } : refused(FORBIDDEN),
  );
}

/** The outcome of a collide that a limit stopped. Any other error is thrown on. */
export function stoppedByLimit({ limits }: Terms, error: unknown): Outcome {
  if (!(error instanceof LimitReached)) throw error;
  return refused(pastLimit(error.limit, limits[error.limit]));
}

/**
 * Collides `data` under an interaction's terms. The outcome is a promise only if `waits` and a hook
 * returned one.
 */
export function collide(
  executor: Executor,
  terms: Terms,
  data: unknown,
  waits: boolean,
  known: Known,
): Eventually<Outcome> {
  try {
    const outcome = dispatch(executor, terms, data, waits, known);
    return outcome instanceof Promise
      ? outcome.catch((error: unknown) => stoppedByLimit(terms, error))
      : outcome;
  } catch (error) {
    return stoppedByLimit(terms, error);
  }
}
