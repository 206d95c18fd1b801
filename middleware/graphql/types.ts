import type { GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { ActorInput, Awaitable, Fields, ScopeOf } from "../../src/adapter/index.js";
import type { AnyModel, Creatable, Updatable } from "../../src/index.js";

export interface GraphqlGuardOptions<Context = unknown> {
  /** Who is asking; null or undefined for a stranger. It runs once for an operation, and once for each event. */
  readonly actor: (context: Context) => Awaitable<ActorInput>;
  /** What becomes of closed fields in input. They are stripped unless this is `"reject"`. */
  readonly unauthorized?: "strip" | "reject" | undefined;
}

type Names = string | readonly string[];

/** The options of one wrapped resolver. */
export interface ResolverOptions<
  Scope extends string = string,
  Arg extends string | false = string | false,
  Parent = unknown,
  Args = Fields,
  Context = unknown,
> {
  /** One scope, or several of one base. */
  readonly scope: Scope | readonly Scope[];
  /** In a write scope, the argument to collide: `"input"` unless set, or `false` for all the arguments. */
  readonly arg?: Arg | undefined;
  /** Loads the stored record that is updated, deleted or asked about. It gets the arguments as they were sent. */
  readonly existing?:
    ((parent: Parent, args: Args, context: Context) => Awaitable<object | null | undefined>) | undefined;
  /** The model of the result, if it is another. `false` lets the result out as it is. */
  readonly response?: AnyModel | false | undefined;
  /** Arguments that hold conditions. The actor must be able to query each field that they name. */
  readonly filter?: Names | undefined;
  /** Arguments that hold an order. The actor must be able to query each field that they name. */
  readonly sort?: Names | undefined;
  /** Arguments that reach the resolver unchecked. */
  readonly pass?: Names | undefined;
}

export interface SchemaOptions {
  /** The model of each object type, by the type's name. */
  readonly types: Readonly<Record<string, AnyModel>>;
  /** Types (`"PageInfo"`) and fields (`"Mutation.login"`) that need no model or wrapper. */
  readonly open?: readonly string[] | undefined;
  /** A closed field is null. With `"error"` it also has a `FORBIDDEN` error. */
  readonly denied?: "null" | "error" | undefined;
}

/** A resolver, as a wrapper takes and gives one. */
export type Resolver<Parent = unknown, Args = Fields, Context = unknown, Result = unknown> = (
  parent: Parent,
  args: Args,
  context: Context,
  info: GraphQLResolveInfo,
) => Result;

type BaseOf<Of, Scope> = Of extends { readonly "~scopes"?: infer Scopes }
  ? Scope extends keyof Scopes
    ? Scopes[Scope]
    : Scope
  : Scope;

type Under<Arg, Value> = Arg extends string ? { [Name in Arg]: Value } : Value;

/** What the wrapper puts among the arguments. */
type Collided<Of extends AnyModel, Scope, Arg> = [BaseOf<Of, Scope>] extends ["create"]
  ? Under<Arg, Creatable<Of>>
  : [BaseOf<Of, Scope>] extends ["update"]
    ? Under<Arg, Updatable<Of>>
    : unknown;

export interface GraphqlGuard<Context = unknown> {
  /**
   * Wraps a resolver: its input is collided before it runs, and its result after.
   *
   * @example createUser: guard(User, { scope: "create" }, (_, { input }) => users.insert(input))
   */
  <
    Of extends AnyModel,
    const Scope extends ScopeOf<Of>,
    const Arg extends string | false = "input",
    Parent = unknown,
    Args = {},
    Result = unknown,
  >(
    model: Of,
    options: ResolverOptions<Scope, Arg, Parent, Args, Context>,
    resolver: Resolver<Parent, Args & NoInfer<Collided<Of, Scope, Arg>>, Context, Result>,
  ): NoInfer<Resolver<Parent, object, Context, Awaited<Result> | Promise<Awaited<Result>>>>;

  /**
   * Wraps both halves of a subscription: it is checked before `subscribe` runs, and on every event.
   *
   * @example userAdded: guard(User, { scope: "read" }, { subscribe: () => added, resolve: (user) => user })
   */
  <Of extends AnyModel, Event = unknown, Args = {}>(
    model: Of,
    options: ResolverOptions<ScopeOf<Of>, string | false, unknown, Args, Context>,
    subscription: {
      readonly subscribe: Resolver<unknown, Args, Context, Awaitable<AsyncIterable<Event>>>;
      readonly resolve?: Resolver<Event, Args, Context> | undefined;
    },
  ): {
    subscribe: Resolver<unknown, object, Context, AsyncIterable<unknown> | Promise<AsyncIterable<unknown>>>;
    resolve: Resolver<unknown, object, Context>;
  };

  /**
   * A new schema whose types are guarded however a query reaches them. Throws a `DefinitionError` that
   * lists everything that would be left unguarded.
   *
   * @example guard.schema(schema, { types: { User, Post }, open: ["PageInfo", "Mutation.login"] })
   */
  schema(schema: GraphQLSchema, options: SchemaOptions): GraphQLSchema;
}
