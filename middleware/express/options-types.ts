import type { NextFunction, Request, Response } from "express";
import type { ActorInput, Awaitable, Context } from "../../src/adapter/index.js";
import type { LoaderCall } from "../http/handler-types.js";
import type { Problem } from "../http/problem.js";
import type { ListOperator } from "../http/request/list-types.js";
import type { SharedGuardOptions } from "../http/settings.js";
import type { Shape, UrlShape } from "../http/shape/types.js";

/** The options of `expressGuard`. */
export interface ExpressGuardOptions<
  Who extends ActorInput = ActorInput,
  Given = Context,
  Status extends number = Problem["status"],
> extends SharedGuardOptions<Request> {
  /** Who sent the request. Null or undefined for a stranger. */
  readonly actor: (req: Request) => Awaitable<Who>;
  /** Gives the `context` of every hook. */
  readonly context?: ((req: Request) => Awaitable<Given>) | undefined;
  /** Answers a refused request in place of the guard. The handler does not run, whatever it does. */
  readonly onProblem?:
    ((problem: Problem<Status>, req: Request, res: Response, next: NextFunction) => unknown) | undefined;
}

/** A guard always gives `call`. Code that wraps a loader may not. */
type Loader<Params> = (
  req: Request<Params>,
  call?: LoaderCall<ActorInput, Context, Params, unknown>,
) => Awaitable<object | null | undefined>;

/** The options of one guard. */
export interface GuardOptions<
  Scope extends string = string,
  Params = Record<string, string>,
> extends SharedGuardOptions<Request> {
  /** By default the method decides: POST creates, PUT and PATCH update, DELETE deletes, and the rest read. */
  readonly scope?: Scope | readonly Scope[] | undefined;
  /** Loads the stored record that the request is about. Finding none is a 404. */
  readonly existing?: Loader<Params> | undefined;
  /** Another model or a shape for the body, or `false` to take none. */
  readonly body?: Shape | false | undefined;
  /** Another model or a shape for the response, one for each status, or `false` to leave the response unguarded. */
  readonly response?: Shape | { readonly [status: number]: Shape } | false | undefined;
  /** By default `scope` if that is a read scope, else `"read"`. */
  readonly responseScope?: string | readonly string[] | undefined;
  /** A model or blueprints for `req.query`. Closed and unknown keys are refused, but for those of `ignoreQuery`. */
  readonly query?: UrlShape | undefined;
  /** A model or blueprints for `req.params`. */
  readonly params?: UrlShape | undefined;
  /** Reads `filter`, `sort`, `limit` and `offset` into `req.fieldgate.list`. `operators` names more that it takes. */
  readonly list?: boolean | { readonly operators: readonly ListOperator[] } | undefined;
}

/** The options of `guard.bodies`. */
export interface BodiesOptions {
  /** Also parses URL-encoded bodies. Any site can post one, so guard against CSRF where cookies sign in. */
  readonly forms?: boolean | undefined;
  /** The most bytes of a body, once inflated: a number, or a size such as `"1mb"`. 100 kB unless set. */
  readonly limit?: number | string | undefined;
}
