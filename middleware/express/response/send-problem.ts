import { present, type Problem } from "../../http/problem.js";
import { asError, attempt } from "../attempt.js";
import type { ExpressCall } from "../middleware-call.js";
import { keepPrivate } from "./head.js";

/** Answers a refused request. `onLeave` runs if the request goes on instead, to another route or an error handler. */
export function sendProblem(
  { request, settings, req, res, next }: ExpressCall,
  given: Problem,
  onLeave?: (to: "route" | "errorHandlers") => void,
): void {
  const { onProblem } = settings;
  // Going on to the next handler would run it on a request that was refused.
  const leave = (error?: unknown): void => {
    const isToRoute = error === "route" || error === "router";
    onLeave?.(isToRoute ? "route" : "errorHandlers");
    if (isToRoute) return next(error);
    const name = request?.route.name ?? "expressGuard()";
    next(
      asError(error || new Error(`${name}: onProblem called next() with no error. Respond, or give it one.`)),
    );
  };
  const answer = (): unknown => {
    const isStranger = request !== undefined && request.actor == null;
    const { problem, headers } = present(given, {
      settings: request?.route ?? settings,
      native: req,
      isStranger,
    });
    keepPrivate(res, res.getHeader("Cache-Control")?.toString());
    res.set(headers);
    if (onProblem) return onProblem(problem, req, res, leave);
    return res.status(problem.status).type("application/problem+json").send(JSON.stringify(problem));
  };
  attempt(answer, () => {}, leave);
}
