// The types of a guard's loader and handler, for any framework. Nothing here exists at run time.
import type { AnyModel, Collision, Interaction } from "../../src/index.js";
import type { ListOperator, ListQuery } from "./request/list-types.js";
import type { Accepted, Returned, UnknownKeys } from "./shape/types.js";

/** The second argument of a loader. */
export interface LoaderCall<Who, Context, Params, Query> {
  readonly actor: Who;
  readonly context: Context;
  readonly params: Params;
  readonly query: Query;
}

/** The parts of a handler's argument whose types come from the options of its guard. */
export interface Inferred<Existing, Body, List> {
  /** The stored record that the loader gave, whole. */
  readonly existing: [Existing] extends [never] ? undefined : NonNullable<Awaited<Existing>>;
  readonly body: Body;
  /** What the query string asks for, under `list`. */
  readonly list: List extends { readonly operators: readonly (infer Operator extends ListOperator)[] }
    ? ListQuery<Operator>
    : List extends true
      ? ListQuery
      : undefined;
  /** The collision of the whole body, with its paths. */
  readonly collision: Body extends undefined ? undefined : Collision<Body>;
  /** The interaction with the guard's own model, in the route's scope. */
  readonly interaction: Interaction;
}

/** A route's `signedIn` decides, and without one the app's. */
export type ActorAt<Who, Route, App> = [[Route] extends [never] ? App : Route] extends [true]
  ? NonNullable<Who>
  : Who;

/** What passes a `query` or `params`. Without one it is `Unchecked`, as the framework has it. */
export type UrlPart<Given, Unchecked> = [Given] extends [never] ? Unchecked : Accepted<Given>;

type BaseOf<Of, Scope> = Scope extends "read" | "create" | "update" | "delete"
  ? Scope
  : Of extends { readonly "~scopes"?: infer Scopes }
    ? Scopes[Scope & keyof Scopes]
    : never;

/** The compiler does not know the route's method, so with neither `scope` nor `existing` it expects a create. */
export type BaseIn<Of, Scope, Existing> = [Scope] extends [never]
  ? [Existing] extends [never]
    ? "create"
    : "update"
  : BaseOf<Of, Scope>;

/** The body that passes. It is `None` where the route takes none. */
export type BodyIn<Base, Of extends AnyModel, Body, None> = [Body] extends [never]
  ? Base extends "create" | "update"
    ? Accepted<Of, Base>
    : None
  : Body extends false | undefined
    ? None
    : Accepted<Body, Base>;

type IsStatus<Key> = `${Key & (string | number)}` extends `${2 | 3 | 4 | 5}${number}` ? true : false;

/** The shapes that a `response` allows. Under statuses that name no success, that is the guard's own model. */
type ShapesOf<Response> = [Response] extends [never]
  ? AnyModel
  : IsStatus<keyof Response> extends true
    ? | Response[keyof Response]
      | (`${keyof Response & (string | number)}` extends `${3 | 4 | 5}${string}` ? AnyModel : never)
    : Response;

/** What a handler may return. `Answered` is the framework's response. */
export type HandlerResult<Response, Answered> = [Response] extends [never]
  ? object | null | undefined | void
  : [Response] extends [false]
    ? unknown
    : Returned<ShapesOf<Response>> | Answered | null | undefined | void;

/** True for each of `Shapes` that a value fits with no key to spare. */
type FitsExactly<Value, Shapes> = Shapes extends unknown
  ? [Value, UnknownKeys<Value, Shapes>] extends [Returned<Shapes>, never]
    ? true
    : never
  : never;

type UnknownIn<Value, Shapes> = Value extends object
  ? true extends FitsExactly<Value, Shapes>
    ? never
    : UnknownKeys<Value, Shapes>
  : never;

/** The compiler does not look for unknown keys in what a function returns, so this names them. */
export type NoUnknownKeys<Result, Response, Answered> = 0 extends 1 & Awaited<Result>
  ? unknown
  : [Response] extends [false]
    ? unknown
    : [UnknownIn<Exclude<Awaited<Result>, Answered>, ShapesOf<Response>>] extends [never]
      ? unknown
      : {
          readonly "is not a key of the response": UnknownIn<
            Exclude<Awaited<Result>, Answered>,
            ShapesOf<Response>
          >;
        };
