import type { NextFunction, Request, Response } from "express";
import { InteractionState } from "../../src/api/interaction.js";
import type { InteractionOptions } from "../../src/api/interaction-types.js";
import type { ActorInput } from "../../src/definition/hook.js";
import { after, type Awaitable, type Eventually, isThenable } from "../../src/support/eventually.js";
import { isObject } from "../../src/support/values.js";
import type { Route, Use } from "./route.js";

/** One request at one guard. */
export interface Visit {
  readonly route: Route;
  readonly req: Request;
  readonly res: Response;
  readonly next: NextFunction;
  readonly actor: ActorInput;
  readonly context: InteractionOptions["context"];
}

/** A visit with its context, once the actor is known. */
export function visitOf(
  route: Route,
  req: Request,
  res: Response,
  next: NextFunction,
  actor: ActorInput,
): Eventually<Visit> {
  return after(adopt(route.settings.context?.(req)), (context) => ({
    route,
    req,
    res,
    next,
    actor,
    context,
  }));
}

export function interact(
  { actor, context }: Visit,
  { definition, scope }: Use,
  unauthorized?: InteractionOptions["unauthorized"],
  existing?: object,
): InteractionState {
  return new InteractionState(definition, { actor, scope, context, unauthorized, existing });
}

/** What the app's own function returned. The queries of Mongoose, Knex and Drizzle are thenables, not promises. */
export function adopt<T>(value: Awaitable<T>): Eventually<T> {
  return isThenable(value) ? (Promise.resolve(value) as Promise<T>) : value;
}

/** Express takes `next(undefined)` and `next("route")` as leave to go on, so whatever is thrown becomes an error. */
export function asError(thrown: unknown): object {
  return isObject(thrown)
    ? thrown
    : new Error("Something other than an error was thrown.", { cause: thrown });
}

/** Runs `work`, then `done`: at once unless there is a promise to wait for. What either throws goes to `fail`. */
export function attempt<T>(
  work: () => Awaitable<T>,
  done: (result: T) => void,
  fail: (error: object) => void,
): void {
  try {
    const result = adopt(work());
    if (result instanceof Promise) result.then(done).catch((error: unknown) => fail(asError(error)));
    else done(result);
  } catch (error) {
    fail(asError(error));
  }
}
