// How a guard, its handler and the app's error handler get at one response.
import type { Response } from "express";
import type { Reply } from "../../http/handler.js";
import type { Problem } from "../../http/problem.js";
import type { ExpressCall, MiddlewareCall } from "../middleware-call.js";
import { forgetBody, restoreHead } from "./head.js";
import { interceptExpress } from "./intercept-express.js";
import { interceptNode } from "./intercept-node.js";
import { type Owner, ownerFor } from "./owner.js";
import { sendProblem } from "./send-problem.js";
import { GuardedResponse } from "./state-machine.js";

const GUARDED = Symbol("fieldgate.response");
const LAST_GUARD = Symbol("fieldgate.lastGuard");

/** There is no `GuardedResponse` as long as each guard has had `response: false`. */
type Noted = Response & { [GUARDED]?: GuardedResponse; [LAST_GUARD]?: Owner };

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

/** Answers with a problem, which no model checks. */
export function refuse(call: ExpressCall, problem: Problem): void {
  const guarded = (call.res as Noted)[GUARDED];
  if (guarded) guarded.sendProblem(call, problem);
  else sendProblem(call, problem);
}

/** As `refuse`, once a handler has run. The last guard answers, so that its 404 is the same byte for byte. */
export function refuseLate(call: ExpressCall, problem: Problem): void {
  const { res, next } = call;
  const guard = (res as Noted)[LAST_GUARD];
  if (guard && problem.status === 404) restoreHead(res, guard.head);
  else forgetBody(res);
  refuse(guard ? { ...guard, next } : call, problem);
}

/** Sends the problem if there is one. Otherwise it guards the response, and lets `handler` make it. */
export function proceed(guard: MiddlewareCall, problem: Problem | undefined, handler: () => void): void {
  if (problem) return refuse(guard, problem);
  const res: Noted = guard.res;
  if (guard.request.route.responses) res[GUARDED] ??= intercept(res);
  const owner = (res[LAST_GUARD] = ownerFor(guard));
  res[GUARDED]?.ownBy(owner);
  handler();
}

/** Whether an answer has been begun, also one that the guard has refused. */
export function hasAnswered(res: Noted): boolean {
  return res.headersSent || res[GUARDED]?.isRefused === true;
}

/** Whether the handler has written a head under a guarded status, and no body. */
export function hasHeadAlone(res: Noted): boolean {
  return res[GUARDED]?.hasHeadAlone === true;
}

/** Sends a reply whose body the core has collided. */
export function sendCollided({ request, res }: MiddlewareCall, { status, body }: Reply): void {
  res.status(status);
  if (body === undefined) res.end();
  else if (request.route.responses) (res as Noted)[GUARDED]!.sendCollided(body);
  else res.json(body);
}
