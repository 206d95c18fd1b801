import type { Problem } from "../problem.js";
import { asError, attempt, type Visit } from "../visit.js";
import type { Checkpoint } from "./checkpoint.js";
import { mistake } from "./collide.js";
import { keepPrivate } from "./headers.js";

/** Answers a refused request. A problem is no record, so `checkpoint`, if the response has one, stands aside. */
export function sendProblem(visit: Visit, problem: Problem, checkpoint: Checkpoint | undefined): void {
  const { req, res, next, route } = visit;
  const { onProblem } = route.settings;
  const claim = checkpoint?.claim;
  if (checkpoint) checkpoint.claim = undefined;

  // Going on to the next handler would run it on a request that was refused.
  const leave = (error?: unknown): void => {
    if (checkpoint) checkpoint.claim = claim;
    if (error === "route" || error === "router") return next(error);
    next(asError(error || mistake(visit, "onProblem called next() with no error. Respond, or give it one.")));
  };
  const answer = (): unknown => {
    keepPrivate(res, res.getHeader("Cache-Control"));
    if (onProblem) return onProblem(problem, req, res, leave);
    return res.status(problem.status).type("application/problem+json").send(JSON.stringify(problem));
  };
  attempt(answer, () => {}, leave);
}
