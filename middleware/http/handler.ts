// The handler form of a guard: what a handler is given, and what becomes of what it returns.
import { after, type Eventually, isObject } from "../../src/adapter/index.js";
import { type GuardedRequest, mistake } from "./guarded-request.js";
import { isGet } from "./host-request.js";
import { notFound } from "./problem.js";
import { type Decision, knownOf, respondAsFor } from "./request/admit.js";
import { type Answer, collideResponse } from "./response/collide.js";
import type { Route } from "./route.js";

/** A response that is ready to be sent. With neither a body nor a problem it is empty. */
export interface Reply extends Answer {
  readonly status: number;
}

/** What a handler is given, but for the framework's own objects. */
export function handlerCall(request: GuardedRequest, decision: Decision): object {
  const { existing, body, list, collision, interaction } = decision;
  return {
    ...knownOf(request),
    existing,
    body,
    list,
    collision,
    interaction,
    respondAs: respondAsFor(request),
  };
}

/** The status of a response with a body, unless the handler sets one. */
export function usualStatus(route: Route, method: string): number {
  const { own, writesOwn } = route.operationFor(method);
  return route.status ?? (own.base === "create" && writesOwn ? 201 : 200);
}

function replyToNothing({ route, host }: GuardedRequest, setStatus: number | undefined): Reply {
  // A handler's own 404 would tell a missing record from a hidden one.
  const isMissing = setStatus === 404 || (isGet(host) && (setStatus === undefined || setStatus < 300));
  return isMissing ? { status: 404, problem: notFound() } : { status: setStatus ?? route.status ?? 204 };
}

/** The reply for what a handler returned. It is collided whatever its status, so that no status lets a record out whole. */
export function replyFor(
  request: GuardedRequest,
  returned: unknown,
  setStatus: number | undefined,
): Eventually<Reply> {
  const { route, host } = request;
  // A batching loader returns its failure instead of throwing it.
  if (returned instanceof Error) throw returned;
  if (returned == null) return replyToNothing(request, setStatus);
  const status = setStatus ?? usualStatus(route, host.method);
  if (status === 204) return { status };
  if (!route.responses) return { status, body: returned };
  if (!isObject(returned))
    throw mistake(request, `the handler returned a ${typeof returned}. Return a record, a list or nothing.`);
  return after(collideResponse(request, status, returned), (answer) => ({ ...answer, status }));
}
