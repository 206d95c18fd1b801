// The handler form of a guard: what a handler is given, and what becomes of what it returns.
import { after, type Eventually, isObject } from "../../src/adapter/index.js";
import { type GuardedRequest, mistake } from "./guarded-request.js";
import { isGet } from "./host-request.js";
import { notFound } from "./problem.js";
import { type Decision, loaderCall, respondAsFor } from "./request/admit.js";
import { type Answer, collideResponse } from "./response/collide.js";
import { namedSuccesses } from "./response/responses.js";
import type { Route } from "./route.js";

/** A response that is ready to be sent. With neither a body nor a problem it is empty. */
export interface Reply extends Answer {
  readonly status: number;
}

/** What a handler is given, but for the framework's own objects. */
export function handlerCall(request: GuardedRequest, decision: Decision): object {
  const { existing, body, list, collision, interaction } = decision;
  return {
    ...loaderCall(request),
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
  if (route.status !== undefined) return route.status;
  const { own, writesOwn } = route.operationFor(method);
  const usual = own.base === "create" && writesOwn ? 201 : 200;
  const named = namedSuccesses(route.responses);
  return named.length === 0 || named.includes(usual) ? usual : Math.min(...named);
}

function replyToNothing({ route, host }: GuardedRequest, ownStatus: number | undefined): Reply {
  // A handler's own 404 would tell a missing record from a hidden one.
  const isMissing = ownStatus === 404 || (isGet(host) && (ownStatus === undefined || ownStatus < 300));
  return isMissing ? { status: 404, problem: notFound() } : { status: ownStatus ?? route.status ?? 204 };
}

/**
 * The reply for what a handler returned. `ownStatus` is the one that it set, if any. The value is collided whatever
 * its status, so that no status lets a record out whole.
 */
export function replyFor(
  request: GuardedRequest,
  returned: unknown,
  ownStatus: number | undefined,
): Eventually<Reply> {
  const { route, host } = request;
  // A batching loader returns its failure instead of throwing it.
  if (returned instanceof Error) throw returned;
  if (returned == null) return replyToNothing(request, ownStatus);
  const status = ownStatus ?? usualStatus(route, host.method);
  // On a GET, a hidden record must be the 404 that a missing one is, also where no body would be sent.
  if (status === 204 && !(route.responses && isGet(host))) return { status };
  if (!route.responses) return { status, body: returned };
  if (!isObject(returned))
    throw mistake(request, `the handler returned a ${typeof returned}. Return a record, a list or nothing.`);
  return after(collideResponse(request, status, returned), ({ problem, body }) => ({
    status,
    problem,
    body: status === 204 ? undefined : body,
  }));
}
