import type { Response } from "express";
import type { Problem } from "../../http/problem.js";
import type { MiddlewareCall } from "../middleware-call.js";
import { interceptExpress } from "./intercept-express.js";
import { interceptNode } from "./intercept-node.js";
import { sendProblem } from "./send-problem.js";
import { GuardedResponse } from "./state-machine.js";

const GUARDED = Symbol("fieldgate.response");

/**
 * Express swaps the prototype of each response, after which V8 makes a new hidden class for every property
 * that is added to it. Deleting one turns the object into a hash table, where the guard's cost far less.
 */
function makeCheapToExtend(res: Response): void {
  const { req } = res;
  Reflect.deleteProperty(res, "req");
  res.req = req;
}

function intercept(res: Response): GuardedResponse {
  makeCheapToExtend(res);
  const response = new GuardedResponse(res);
  interceptExpress(res, response);
  interceptNode(res, response);
  return response;
}

/** Sends the problem if there is one. Otherwise it guards the response, and lets `handler` make it. */
export function proceed(guard: MiddlewareCall, problem: Problem | undefined, handler: () => void): void {
  const res: Response & { [GUARDED]?: GuardedResponse } = guard.res;
  if (problem) return res[GUARDED] ? res[GUARDED].sendProblem(guard, problem) : sendProblem(guard, problem);
  if (guard.request.route.responses) res[GUARDED] ??= intercept(res);
  res[GUARDED]?.ownBy(guard);
  handler();
}
