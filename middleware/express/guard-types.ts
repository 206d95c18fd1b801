import type { IncomingMessage, ServerResponse } from "node:http";
import type { NextFunction, Request, Response, Router } from "express";
import type { ActorInput, Awaitable, Context, ScopeOf } from "../../src/adapter/index.js";
import type { Actor, AnyModel, Collision, Creatable, Interaction, Updatable } from "../../src/index.js";
import type { ListOperator, ListQuery } from "../http/request/list-types.js";
import type { Problem } from "../http/problem.js";
import type { ResourceOptions, Store } from "./resource-types.js";

/** What a guard found out about a request: `req.fieldgate`. */
export interface Admission {
  readonly actor: Actor | null | undefined;
  /** The stored record that the `existing` option loaded, whole. */
  readonly existing: Readonly<Record<string, unknown>> | undefined;
  /** The collision of the body, with its `stripped` and `changes`. */
  readonly collision: Collision | undefined;
  /** What the query string asks for, under `list: true`. */
  readonly list: ListQuery | undefined;
  /** With the guard's own model, in the route's scope. Give it to `whereOf`, or to a target such as `drizzleWhere`. */
  readonly interaction?: Interaction | undefined;
}

declare global {
  namespace Express {
    interface Request {
      /** Set by a guard, so it is there only behind one. */
      fieldgate: Admission;
    }
  }
}

/** The options of `expressGuard`. */
export interface ExpressGuardOptions<Who extends ActorInput = ActorInput> {
  /** Who sent the request. Null or undefined for a stranger. */
  readonly actor: (req: Request) => Awaitable<Who>;
  /** Gives the `context` of every hook. */
  readonly context?: ((req: Request) => Awaitable<Context>) | undefined;
  /** What becomes of closed and unknown keys in a body. They are stripped unless this is `"reject"`. */
  readonly unauthorized?: "strip" | "reject" | undefined;
  /** Answers a refused request in place of the guard. The handler does not run, whatever it does. */
  readonly onProblem?:
    ((problem: Problem, req: Request, res: Response, next: NextFunction) => unknown) | undefined;
}

type Loader<Params> = (req: Request<Params>) => Awaitable<object | null | undefined>;

/** The options of one guard. */
export interface GuardOptions<Scope extends string = string, Params = Record<string, string>> {
  /** By default the method decides: POST creates, PUT and PATCH update, DELETE deletes, and the rest read. */
  readonly scope?: Scope | readonly Scope[] | undefined;
  /** Loads the stored record that the request is about. Finding none is a 404. */
  readonly existing?: Loader<Params> | undefined;
  /** Another model for the body, or `false` to take none. */
  readonly body?: AnyModel | false | undefined;
  /** Another model for the response, one for each status, or `false` to leave the response unguarded. */
  readonly response?: AnyModel | { readonly [status: number]: AnyModel } | false | undefined;
  /** By default `scope` if that is a read scope, else `"read"`. */
  readonly responseScope?: string | readonly string[] | undefined;
  /** A model for `req.query`. Closed and unknown keys are always refused. */
  readonly query?: AnyModel | undefined;
  /** A model for `req.params`. */
  readonly params?: AnyModel | undefined;
  /** Reads `filter`, `sort`, `limit` and `offset` into `req.fieldgate.list`. `operators` names more that it takes. */
  readonly list?: boolean | { readonly operators: readonly ListOperator[] } | undefined;
  readonly unauthorized?: "strip" | "reject" | undefined;
}

/** Middleware. Express infers the types of the handler's `req.body`, `req.query` and `req.params` from `Parts`. */
export type GuardMiddleware<Parts = unknown> = (
  req: IncomingMessage & Parts,
  res: ServerResponse,
  next: (error?: unknown) => void,
) => void;

type BaseOf<Of, Scope> = Scope extends "read" | "create" | "update" | "delete"
  ? Scope
  : Of extends { readonly "~scopes"?: infer Scopes }
    ? Scopes[Scope & keyof Scopes]
    : never;

/** The compiler does not know the route's method, so with neither `scope` nor `existing` it expects a create. */
type BaseIn<Of, Scope, Existing> = [Scope] extends [never]
  ? [Existing] extends [never]
    ? "create"
    : "update"
  : BaseOf<Of, Scope>;

/** No body is `unknown` and not `undefined`, so that a later guard on the route can give the type. */
type BodyIn<Base, Of extends AnyModel, Body> = [Body] extends [never]
  ? Base extends "create"
    ? Creatable<Of>
    : Base extends "update"
      ? Updatable<Of>
      : unknown
  : Body extends AnyModel
    ? Base extends "update"
      ? Updatable<Body>
      : Creatable<Body>
    : unknown;

type IsText<Value> = Value[keyof Value] extends string | string[] | undefined ? true : false;

/**
 * Express gives all the handlers of a route one type. Where another has Express's own, with any key, a model that
 * holds more than text is joined with a type that passes for it. Unlike `ParsedQs`, the query's takes a number too.
 * Both conditions name `Beside`, since the compiler does not infer it otherwise.
 */
type Joined<Name, Value, Beside> = [string, false] extends [keyof Beside, IsText<Value>]
  ? [Name, Beside] extends ["query", unknown]
    ? Record<string, NonNullable<unknown> | undefined>
    : Beside
  : unknown;

/** Without a model the part is left out, so that Express keeps its own type for it. */
type Replaced<Name extends string, Of extends AnyModel, Beside> = [Of] extends [never]
  ? unknown
  : { [_ in Name]: Creatable<Of> & Joined<Name, Creatable<Of>, Beside> };

/** Makes middleware and routers that know how to find a request's actor. */
export interface Guard<Who = ActorInput> {
  /**
   * Middleware that collides the request before the handler runs, and the response after it.
   *
   * @example app.patch("/users/:id", guard(User, { existing: (req) => users.find(req.params.id) }), handler)
   */
  <
    Of extends AnyModel,
    const Scope extends ScopeOf<Of> = never,
    Body extends AnyModel | false = never,
    Query extends AnyModel = never,
    Params extends AnyModel = never,
    RouteParams = Record<string, string>,
    Existing = never,
    QueryBeside = unknown,
    ParamsBeside = unknown,
  >(
    model: Of,
    options?: Omit<GuardOptions<Scope>, "existing" | "body" | "query" | "params"> & {
      readonly existing?: (
        req: Request<[Params] extends [never] ? RouteParams : Creatable<Params>>,
      ) => Existing & Awaitable<object | null | undefined>;
      readonly body?: Body;
      readonly query?: Query;
      readonly params?: Params;
    },
  ): GuardMiddleware<
    { body: NoInfer<BodyIn<BaseIn<Of, Scope, Existing>, Of, Body>> } & Replaced<
      "query",
      NoInfer<Query>,
      QueryBeside
    > &
      Replaced<"params", NoInfer<Params>, ParamsBeside>
  >;

  /**
   * A router that lists, gets, creates, updates and deletes the records of a store.
   *
   * @example app.use("/users", express.json(), guard.resource(User, users))
   */
  resource<Of extends AnyModel, const Operator extends ListOperator = never>(
    model: Of,
    store: Store<NoInfer<Of>, NoInfer<Who>, NoInfer<Operator>> & {
      readonly operators?: readonly Operator[] | undefined;
    },
    options?: NoInfer<ResourceOptions<Of, Who>>,
  ): Router;

  /** The same, for a store whose `count` or `operators` is a member of its own, such as a counter of ids. */
  resource<Of extends AnyModel>(
    model: Of,
    store: NoInfer<Omit<Store<Of, Who>, "count" | "operators">>,
    options?: NoInfer<Omit<ResourceOptions<Of, Who>, "total">>,
  ): Router;
}
