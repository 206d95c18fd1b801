import type { NextFunction } from "express";
import { mistake } from "../../http/guarded-request.js";
import { asError } from "../attempt.js";
import type { MiddlewareCall } from "../middleware-call.js";
import { type Head, headOf } from "./head.js";

/** The guard that owns a response, and how things stood when it ran. Of two on one request, it is the later. */
export interface Owner extends MiddlewareCall {
  readonly head: Head;
  /** The `next` of the router that the guard is in. */
  readonly routerNext: NextFunction | undefined;
  /** Express makes new params for each route and each middleware, so these tell that the request has moved on. */
  readonly params: unknown;
}

export function ownerFor({ request, settings, req, res, next }: MiddlewareCall): Owner {
  return { request, settings, req, res, next, head: headOf(res), routerNext: req.next, params: req.params };
}

/** Whether the request has passed the app's last handler, so that Express's final one has it. */
export function hasLeftApp({ req, routerNext }: Owner): boolean {
  return req.next === undefined && routerNext !== undefined;
}

/** Express does not tell whether a request has an error. Inside a route with no error handler, it has none. */
function mayBeInErrorHandler({ req, params }: Owner): boolean {
  const { stack = [] } = (req.route ?? {}) as { stack?: readonly { handle: { length: number } }[] };
  return req.params !== params || stack.some(({ handle }) => handle.length === 4);
}

/**
 * Gives the function that makes the error for the answer that is being given now, should it be refused. That of an
 * error handler keeps its status, so that naming a status in `response` does not turn `next(error)` into a 500.
 */
export function errorMaker(owner: Owner, status: number): (cause: unknown) => unknown {
  if (status < 400 || !mayBeInErrorHandler(owner)) return (cause) => cause;
  const message = `"response" names the status ${status}, so an error handler's body must be a record of that model too.`;
  return (cause) => Object.assign(mistake(owner.request, message, { cause }), { status });
}

/** Gives an error to the nearest error handlers. */
export function passError({ req, next, routerNext }: Owner, error: unknown): void {
  // The guard's own `next` reaches the route's error handlers, but not those of a router further in.
  (req.next === routerNext ? next : (req.next ?? next))(asError(error));
}
