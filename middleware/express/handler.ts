// Runs the handler of a guard that was given one, and sends what it returns.
import { adopt, after, type Eventually, orElse } from "../../src/adapter/index.js";
import { mistake } from "../http/guarded-request.js";
import { handlerCall, type Reply, replyFor, usualStatus } from "../http/handler.js";
import { problemFrom } from "../http/problem.js";
import type { Decision } from "../http/request/admit.js";
import { attempt } from "./attempt.js";
import type { MiddlewareCall } from "./middleware-call.js";
import { toStatus } from "./response/head.js";
import { hasAnswered, hasHeadAlone, refuseLate, sendCollided } from "./response/proceed.js";
import { ignoreLateAnswers, watchSlowAnswers, watchStatus } from "./response/watch.js";

export type Handler = (call: object) => unknown;

export function runHandler(call: MiddlewareCall, decision: Decision, handler: Handler): void {
  const { request, req, res, next } = call;
  const statusBefore = res.statusCode;
  const endStatusWatch = watchStatus(res, usualStatus(request.route, req.method));
  const slowAnswers = watchSlowAnswers(res);

  /** Undefined where the handler answers by itself. */
  const replyTo = (returned: unknown): Eventually<Reply | undefined> => {
    // `res.sendFile` and `res.render` give nothing back. If their callback does not answer, the guard does.
    const underWay = returned === undefined ? slowAnswers() : undefined;
    if (underWay) return underWay.then(() => replyTo(returned));
    const status = endStatusWatch();
    if (returned === res) return undefined;
    if (returned != null && hasHeadAlone(res))
      throw mistake(request, "the handler wrote the head, and returned a body. Use res.status and res.set.");
    if (hasAnswered(res)) return undefined;
    ignoreLateAnswers(res);
    return replyFor(request, returned, status);
  };
  const replyToError = (error: unknown): Reply => {
    endStatusWatch();
    if (hasAnswered(res)) throw error;
    ignoreLateAnswers(res);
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
