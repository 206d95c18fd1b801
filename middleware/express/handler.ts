// Runs the handler of a guard that was given one, and sends what it returns.
import { adopt, after, type Eventually, orElse } from "../../src/adapter/index.js";
import { mistake } from "../http/guarded-request.js";
import { handlerCall, type Reply, replyFor, usualStatus } from "../http/handler.js";
import { problemFrom } from "../http/problem.js";
import type { Decision } from "../http/request/admit.js";
import { attempt } from "./attempt.js";
import type { MiddlewareCall } from "./middleware-call.js";
import { ignoreLateHeaders, toStatus } from "./response/head.js";
import { hasAnswered, hasHeadAlone, refuseLate, sendCollided } from "./response/proceed.js";
import { watchSlowAnswers, watchStatus } from "./response/watch.js";

export type Handler = (call: object) => unknown;

export function runHandler(call: MiddlewareCall, decision: Decision, handler: Handler): void {
  const { request, req, res, next } = call;
  const statusBefore = res.statusCode;
  const takeStatus = watchStatus(res, usualStatus(request.route, req.method));
  const isAnswering = watchSlowAnswers(res);

  /** Undefined where the handler answers by itself. */
  const replyTo = (returned: unknown): Eventually<Reply | undefined> => {
    const status = takeStatus();
    // `res.status(204)` gives the response back, and no body can follow it.
    if (returned === res) return status === 204 ? { status } : undefined;
    if (returned != null && hasHeadAlone(res))
      throw mistake(request, "the handler wrote the head, and returned a body. Use res.status and res.set.");
    // `res.redirect` and `res.sendFile` give nothing back, so a handler that returns their result has answered too.
    if (hasAnswered(res) || isAnswering()) return undefined;
    // It may have left its answer to a callback, which would then throw and end the process.
    if (returned == null) ignoreLateHeaders(res);
    return replyFor(request, returned, status);
  };
  const replyToError = (error: unknown): Reply => {
    takeStatus();
    if (hasAnswered(res)) throw error;
    const problem = problemFrom(error);
    return { status: problem.status, problem };
  };
  const send = (reply: Reply | undefined): void => {
    // Something else, such as a timeout, may have answered while a hook ran.
    if (!reply || hasAnswered(res)) return;
    if (reply.problem) refuseLate(call, reply.problem);
    else sendCollided(call, reply);
  };
  const fail = (error: unknown): void => {
    // An error handler that sets no status must not answer with the one that was meant for a success.
    if (!hasAnswered(res) && toStatus(res.statusCode) < 300) res.statusCode = statusBefore;
    next(error);
  };

  const run = (): Eventually<Reply | undefined> =>
    after(adopt(handler({ ...handlerCall(request, decision), req, res })), replyTo);
  attempt(() => orElse(run, replyToError), send, fail);
}
