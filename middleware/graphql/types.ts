import type { GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { ActorInput, Awaitable, Fields, ScopeOf } from "../../src/adapter/index.js";
import type {
  Actor,
  AnyModel,
  Collision,
  Creatable,
  Interaction,
  InteractionOptions,
  Issue,
  Updatable,
} from "../../src/index.js";

export interface GraphqlGuardOptions<Context = unknown> {
  /** Who is asking; null or undefined for a stranger. It runs once for an operation, and once for each event. */
  readonly actor: (context: Context) => Awaitable<ActorInput>;
  /** What becomes of closed fields in input. They are stripped unless this is `"reject"`. */
  readonly unauthorized?: "strip" | "reject" | undefined;
  /** Words an issue another way. Undefined keeps the built-in message. */
  readonly messages?: ((issue: Issue, context: Context) => string | undefined) | undefined;
  /** How much one input, or one response, may hold. */
  readonly limits?: InteractionOptions["limits"];
  /** In responses, also sanitize and validate: fail on bad values (`"check"`) or replace them (`"heal"`). */
  readonly stored?: InteractionOptions["stored"];
}

type Names = string | readonly string[];

type AnyLoaded = Awaitable<object | null | undefined>;

/** The options of one wrapped resolver. */
export interface ResolverOptions<
  Scope extends string = string,
  Arg extends string | false = string | false,
  Parent = unknown,
  Args = Fields,
  Context = unknown,
  Loaded = AnyLoaded,
> {
  /** One scope, or several of one base. */
  readonly scope: Scope | readonly Scope[];
  /** In a write scope, the argument to collide: `"input"` unless set, or `false` for all the arguments. */
  readonly arg?: Arg | undefined;
  /** Loads the stored record that is updated, deleted or asked about. It gets the arguments as they were sent. */
  readonly existing?: ((parent: Parent, args: Args, context: Context) => Loaded) | undefined;
  /** The model of the result, if it is another. `false` lets the result out as it is. */
  readonly response?: AnyModel | false | undefined;
  /** Arguments that hold conditions. The actor must be able to query each field that they name. */
  readonly filter?: Names | undefined;
  /** Arguments that hold an order. The actor must be able to query each field that they name. */
  readonly sort?: Names | undefined;
  /** Arguments, or dotted names in them such as `"input.clientMutationId"`, that reach the resolver unchecked. */
  readonly pass?: Names | undefined;
}

/** What `guard` gives without a resolver, for the `fields` of `guard.schema`. */
export interface FieldRule {
  readonly "~fieldRule": true;
}

export interface SchemaOptions {
  /** The model of each object type, by the type's name. */
  readonly types: Readonly<Record<string, AnyModel>>;
  /** Types (`"PageInfo"`) and fields (`"Mutation.login"`) that need no model or wrapper. */
  readonly open?: readonly string[] | undefined;
  /** A closed field is null. With `"error"` it also has a `FORBIDDEN` error. */
  readonly denied?: "null" | "error" | undefined;
  /** A rule for each field (`"Mutation.updateUser"`) that is to be wrapped, outside all that wraps it already. */
  readonly fields?: Readonly<Record<string, FieldRule>> | undefined;
  /** Lists (`"Query.usersByIds"`) that keep null in the place of a hidden record. */
  readonly positional?: readonly string[] | undefined;
  /** Refuses to start with a gap that is otherwise a warning, such as an input field with no blueprint. */
  readonly strict?: boolean | undefined;
}

/** A resolver, as a wrapper takes and gives one. */
export type Resolver<Parent = unknown, Args = Fields, Context = unknown, Result = unknown> = (
  parent: Parent,
  args: Args,
  context: Context,
  info: GraphQLResolveInfo,
) => Result;

/** The fifth argument of a wrapped resolver. */
export interface Admitted<
  Existing = object | undefined,
  Result = Collision | readonly Collision[] | undefined,
  Sent = Fields,
> {
  /** Null or undefined for a stranger. */
  readonly actor: Actor | null | undefined;
  /** The record that the option `existing` loaded. */
  readonly existing: Existing;
  /** The collision of the input, or one for each item of a list. Undefined in a read scope. */
  readonly collision: Result;
  /** The actor's interaction with the wrapper's model, in its scope and with `existing`. */
  readonly interaction: Interaction;
  /** The arguments as they came. Nothing in them has been checked. */
  readonly sent: Readonly<Sent>;
  /** Has this field's result, and all below it, read as another actor: the one who has just signed in. */
  readonly respondAs: (actor: ActorInput) => void;
}

type TakesFifth<Parent, Args, Context, Result, Fifth> = (
  parent: Parent,
  args: Args,
  context: Context,
  info: GraphQLResolveInfo,
  admitted: Fifth,
) => Result;

/**
 * A resolver that is typed with the fifth argument only if it names it, so that `(...all) => inner(...all)` has
 * graphql's four. For a function's parameters TypeScript passes over a signature that is too short, and over a
 * member of a union whose remaining signatures differ in their type parameters.
 */
type WrappedResolver<Parent, Args, Context, Result, Fifth> =
  // Types up to four parameters.
  | (Resolver<Parent, Args, Context, Result> & { readonly "~typesOnly": never })
  // Types five.
  | (Generic<Resolver<Parent, Args, Context>> & TakesFifth<Parent, Args, Context, Result, Fifth>)
  // Types none, and accepts both.
  | (Generic<TakesFifth<Parent, Args, Context, unknown, Fifth>> &
      TakesFifth<Parent, Args, Context, Result, Fifth>);

type Generic<Signature extends (...args: never) => unknown> = <_>(...args: Parameters<Signature>) => unknown;

/** Without a loader nothing is inferred, and there is no record. */
type ExistingOf<Loaded> = AnyLoaded extends Loaded ? object | undefined : NonNullable<Awaited<Loaded>>;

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

/** What the wrapper collides. A list of inputs is known by the type that the resolver gives its arguments. */
type CollisionOf<Of extends AnyModel, Scope, Arg, Args> = [BaseOf<Of, Scope>] extends ["create"]
  ? [Arg, Args] extends [string, Under<Arg, readonly unknown[]>]
    ? readonly Collision<Creatable<Of>>[]
    : Collision<Creatable<Of>>
  : [BaseOf<Of, Scope>] extends ["update"]
    ? Collision<Updatable<Of>>
    : Collision | undefined;

export interface GraphqlGuard<Context = unknown> {
  /**
   * A rule for the `fields` of `guard.schema`, which wraps the field's resolver with it. It serves builders
   * and plugins that wrap resolvers themselves.
   *
   * @example fields: { "Mutation.createUser": guard(User, { scope: "create" }) }
   */
  <Of extends AnyModel, Parent = unknown, Args = {}>(
    model: Of,
    options: ResolverOptions<ScopeOf<Of>, string | false, Parent, Args, Context>,
  ): FieldRule;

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
    Loaded extends AnyLoaded = AnyLoaded,
  >(
    model: Of,
    options: ResolverOptions<Scope, Arg, Parent, Args, Context, Loaded>,
    resolver: WrappedResolver<
      Parent,
      Args & NoInfer<Collided<Of, Scope, Arg>>,
      Context,
      Result,
      NoInfer<Admitted<ExistingOf<Loaded>, CollisionOf<Of, Scope, Arg, Args>, Args & Fields>>
    >,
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
      readonly subscribe: WrappedResolver<unknown, Args, Context, Awaitable<AsyncIterable<Event>>, Admitted>;
      readonly resolve?: WrappedResolver<Event, Args, Context, unknown, Admitted> | undefined;
    },
  ): {
    subscribe: Resolver<unknown, object, Context, AsyncIterable<unknown> | Promise<AsyncIterable<unknown>>>;
    resolve: Resolver<unknown, object, Context>;
  };

  /**
   * A new schema whose types are guarded however a query reaches them. Throws a `DefinitionError` that
   * lists everything that would be left unguarded.
   *
   * @example guard.schema(schema, { types: { User, Post }, open: ["PageInfo"], strict: true })
   */
  schema(schema: GraphQLSchema, options: SchemaOptions): GraphQLSchema;
}

/** What graphql calls a resolver with: parent, arguments, context and info. */
export type Call = Parameters<Resolver>;
