// Runs the handler of a guard that was given one, and sends what it returns.
import type { Response } from "express";
import { adopt, after, type Eventually, orElse } from "../../src/adapter/index.js";
import { handlerCall, type Reply, replyFor, usualStatus } from "../http/handler.js";
import { problemFrom } from "../http/problem.js";
import type { Decision } from "../http/request/admit.js";
import { attempt } from "./attempt.js";
import type { MiddlewareCall } from "./middleware-call.js";
import { toStatus } from "./response/head.js";
import { hasAnswered, refuseLate, sendCollided } from "./response/proceed.js";

export type Handler = (call: object) => unknown;

/** Presets a status. The function that this returns tells which one the handler has set since, if any, even the same. */
function presetStatus(res: Response, preset: number): () => number | undefined {
  let given: number | undefined;
  const get = (): number => given ?? preset;
  Object.defineProperty(res, "statusCode", {
    configurable: true,
    enumerable: true,
    get,
    set(status: number) {
      given = status;
    },
  });
  return () => {
    // After a refused answer, the status is watched for the error handlers.
    // oxlint-disable-next-line typescript/unbound-method -- it is only compared
    if (Object.getOwnPropertyDescriptor(res, "statusCode")?.get === get)
      Object.defineProperty(res, "statusCode", { value: get(), writable: true });
    return given === undefined ? undefined : toStatus(given);
  };
}

export function runHandler(call: MiddlewareCall, decision: Decision, handler: Handler): void {
  const { request, req, res, next } = call;
  const statusBefore = res.statusCode;
  const setStatus = presetStatus(res, usualStatus(request.route, req.method));

  const run = (): Eventually<Reply | undefined> =>
    after(adopt(handler({ ...handlerCall(request, decision), req, res })), (returned) => {
      const status = setStatus();
      // `res.redirect` gives nothing back, so a handler that returns its result has answered too.
      return returned === res || hasAnswered(res) ? undefined : replyFor(request, returned, status);
    });
  const refuse = (error: unknown): Reply => {
    setStatus();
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
  attempt(
    () => orElse(run, refuse),
    send,
    (error) => {
      // An error handler that sets no status must not answer with the one that was meant for a success.
      if (!hasAnswered(res) && toStatus(res.statusCode) < 300) res.statusCode = statusBefore;
      next(error);
    },
  );
}
