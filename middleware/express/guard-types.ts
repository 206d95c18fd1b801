import type { IncomingMessage, ServerResponse } from "node:http";
import type { NextFunction, Request, Response, Router } from "express";
import type { ActorInput, Awaitable, Context, ScopeOf } from "../../src/adapter/index.js";
import type { Actor, AnyModel, Collision, Interaction } from "../../src/index.js";
import type {
  ActorAt,
  BaseIn,
  BodyIn,
  HandlerResult,
  Inferred,
  LoaderCall,
  NoUnknownKeys,
  UrlPart,
} from "../http/handler-types.js";
import type { ListOperator, ListQuery } from "../http/request/list-types.js";
import type { Accepted, Shape, UrlShape } from "../http/shape/types.js";
import type { BodiesOptions, GuardOptions } from "./options-types.js";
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
  /** Has the response read as this actor, for signing up and signing in. A guard always sets it. */
  readonly respondAs?: ((actor: ActorInput) => void) | undefined;
}

declare global {
  namespace Express {
    interface Request {
      /** Set by a guard, so it is there only behind one. */
      fieldgate: Admission;
    }
  }
}

/** Middleware. Express infers the types of the handler's `req.body`, `req.query` and `req.params` from `Parts`. */
export type GuardMiddleware<Parts = unknown> = (
  req: IncomingMessage & Parts,
  res: ServerResponse,
  next: (error?: unknown) => void,
) => void;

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
type Replaced<Name extends string, Given, Beside> = [Given] extends [never]
  ? unknown
  : { [_ in Name]: Accepted<Given> & Joined<Name, Accepted<Given>, Beside> };

/** The options that the types of a route come from. `Call` is the second argument of its loader. */
type Inferring<Scope extends string, Body, Query, Params, RouteParams, Existing, SignedIn, Call> = Omit<
  GuardOptions<Scope>,
  "existing" | "body" | "query" | "params" | "signedIn"
> & {
  readonly existing?: (
    req: Request<UrlPart<Params, RouteParams>>,
    call: NoInfer<Call>,
  ) => Existing & Awaitable<object | null | undefined>;
  readonly body?: Body;
  readonly query?: Query;
  readonly params?: Params;
  readonly signedIn?: SignedIn;
};

type CallAt<Who, Given, Params, RouteParams, Query> = LoaderCall<
  Who,
  Given,
  UrlPart<Params, RouteParams>,
  UrlPart<Query, Request["query"]>
>;

/** What a handler is given besides its request's data. */
interface HandlerTools {
  /** Has the response read as this actor, for signing up and signing in. */
  readonly respondAs: (actor: ActorInput) => void;
  readonly req: Request;
  /** Set a status or headers on it. To answer by yourself, as with a redirect, return it. */
  readonly res: Response;
}

/** Makes routes, middleware and routers that know how to find a request's actor. `Given` is the type of the context. */
export interface Guard<Who = ActorInput, Given = Context, AppSignedIn extends boolean = boolean> {
  /**
   * A whole route. It collides the request, runs the handler, and collides and sends what that returns.
   *
   * @example app.get("/users/:id", guard(User, { existing: (req) => users.find(req.params.id) }, ({ existing }) => existing))
   */
  <
    Of extends AnyModel,
    const Result extends Awaitable<HandlerResult<Responds, Response>>,
    const Scope extends ScopeOf<Of> = never,
    Body extends Shape | false = never,
    Responds extends NonNullable<GuardOptions["response"]> = never,
    Query extends UrlShape = never,
    Params extends UrlShape = never,
    const List extends NonNullable<GuardOptions["list"]> = false,
    SignedIn extends boolean = never,
    RouteParams = Record<string, string>,
    Existing = never,
  >(
    model: Of,
    options: Inferring<
      Scope,
      Body,
      Query,
      Params,
      RouteParams,
      Existing,
      SignedIn,
      CallAt<ActorAt<Who, SignedIn, AppSignedIn>, Given, Params, RouteParams, Query>
    > & {
      readonly response?: Responds;
      readonly list?: List;
      /** The status of a success, unless the handler sets one. By default 201 after a create, 204 for no body, else 200. */
      readonly status?: number | undefined;
    },
    handler: ((
      call: NoInfer<
        CallAt<ActorAt<Who, SignedIn, AppSignedIn>, Given, Params, RouteParams, Query> &
          Inferred<Existing, BodyIn<BaseIn<Of, Scope, Existing>, Of, Body, undefined>, List> &
          HandlerTools
      >,
    ) => Result) &
      NoInfer<NoUnknownKeys<Result, Responds, Response>>,
  ): GuardMiddleware;

  /**
   * Middleware that collides the request before the handler runs, and the response after it.
   *
   * @example app.patch("/users/:id", guard(User, { existing: (req) => users.find(req.params.id) }), handler)
   */
  <
    Of extends AnyModel,
    const Scope extends ScopeOf<Of> = never,
    Body extends Shape | false = never,
    Query extends UrlShape = never,
    Params extends UrlShape = never,
    RouteParams = Record<string, string>,
    Existing = never,
    QueryBeside = unknown,
    ParamsBeside = unknown,
    SignedIn extends boolean = never,
  >(
    model: Of,
    options?: Inferring<
      Scope,
      Body,
      Query,
      Params,
      RouteParams,
      Existing,
      SignedIn,
      CallAt<ActorAt<Who, SignedIn, AppSignedIn>, Given, Params, RouteParams, Query>
    >,
  ): GuardMiddleware<
    // No body is `unknown` and not `undefined`, so that a later guard on the route can give the type.
    { body: NoInfer<BodyIn<BaseIn<Of, Scope, Existing>, Of, Body, unknown>> } & Replaced<
      "query",
      NoInfer<Query>,
      QueryBeside
    > &
      Replaced<"params", NoInfer<Params>, ParamsBeside>
  >;

  /**
   * A router that lists, gets, creates, updates and deletes the records of a store.
   *
   * @example app.use("/users", guard.bodies(), guard.resource(User, users))
   */
  resource<
    Of extends AnyModel,
    const Operator extends ListOperator = never,
    SignedIn extends boolean = never,
  >(
    model: Of,
    store: Store<NoInfer<Of>, NoInfer<ActorAt<Who, SignedIn, AppSignedIn>>, NoInfer<Operator>> & {
      readonly operators?: readonly Operator[] | undefined;
    },
    options?: NoInfer<ResourceOptions<Of, ActorAt<Who, SignedIn, AppSignedIn>>> & {
      readonly signedIn?: SignedIn;
    },
  ): Router;

  /** The same, for a store whose `count` or `operators` is a member of its own, such as a counter of ids. */
  resource<Of extends AnyModel>(
    model: Of,
    store: NoInfer<Omit<Store<Of, Who>, "count" | "operators">>,
    options?: NoInfer<Omit<ResourceOptions<Of, Who>, "total">>,
  ): Router;

  /**
   * Parses JSON bodies, and with `forms` URL-encoded ones. Text that is not what its charset says is a 400.
   *
   * @example app.use(guard.bodies({ limit: "1mb" }))
   */
  bodies(options?: BodiesOptions): GuardMiddleware;

  /**
   * An error handler that answers a parser's error and an `InputError` as problems, and passes all else on.
   *
   * @example app.use(guard.problems())
   */
  problems(): (error: unknown, req: Request, res: Response, next: NextFunction) => void;
}
