import type { Blueprint, Blueprints } from "../definition/blueprint-types.js";
import type { Hook } from "../definition/hook.js";
import type { Policy } from "../definition/policy.js";
import type { Relation } from "../definition/relations.js";
import type { BaseScope } from "../definition/scopes.js";
import type { StandardSchema } from "../definition/standard-schema.js";
import type { Validator } from "../definition/validators/validator.js";
import type { Flat, ObjectOf, ShapeOf, TraitsOf } from "../definition/value-types.js";
import type { Interaction, InteractionOptions } from "./interaction-types.js";

export type CustomScopes = { readonly [name: string]: BaseScope };

type WhoIn<Names> = Names | "*" | "authenticated";
type ScopeIn<Scopes> = BaseScope | (keyof Scopes & string);
type PolicyScopeIn<Scopes> = ScopeIn<Scopes> | "write" | "*";

/** The options of `model` and `extend`, apart from `name` and `blueprints`. `Known…` is what is extended. */
export interface ModelOptions<
  Parts,
  Role extends string,
  RelationName extends string,
  Scopes,
  Row,
  KnownNames extends string = never,
  KnownScopes = {},
> {
  /** The roles that its policies name. */
  readonly roles?: readonly Role[];
  /** For a role, the roles that come with it. */
  readonly inherits?: NoInfer<{ readonly [Name in Role | KnownNames]?: readonly (Role | KnownNames)[] }>;
  /** Named facts about an actor and a stored record. */
  readonly relations?: { readonly [Name in RelationName]: unknown } & {
    readonly [name: string]: Relation<Row & NoInfer<ObjectOf<Parts, "stored"> & Hook["record"]>>;
  };
  /** Scopes of its own, each with its base. */
  readonly scopes?: Scopes;
  /** They judge every field that has none of its own, and deleting. */
  readonly policies?: NoInfer<
    readonly Policy<WhoIn<Role | RelationName | KnownNames>, PolicyScopeIn<Scopes & KnownScopes>>[]
  >;
  /** They run on the whole record, if no field has an issue. */
  readonly validators?: readonly (Validator<NoInfer<ObjectOf<Parts, "accepted">>> | StandardSchema)[];
}

/** Blueprints whose policies use none but these names. */
export type Using<Parts, Names, Scopes> = NoInfer<{
  readonly [Name in keyof Parts]: {
    readonly "~who"?: WhoIn<Names>;
    readonly "~scope"?: PolicyScopeIn<Scopes>;
    readonly kind: string;
  };
}>;

type BaseOf<Scope, Scopes> = Scope extends BaseScope
  ? Scope
  : Scope extends keyof Scopes
    ? Scopes[Scope]
    : never;

type InteractionIn<Base, Parts, Draft> = Base extends "read"
  ? Interaction<ObjectOf<Parts, "read">, ObjectOf<Parts, "stored">, true>
  : Base extends "create"
    ? Interaction<ObjectOf<Parts, Draft extends true ? "input" : "created">, ObjectOf<Parts, "input">, false>
    : Base extends "update"
      ? Interaction<
          Draft extends true ? ObjectOf<Parts, "patch"> : Partial<ObjectOf<Parts, "created">>,
          ObjectOf<Parts, "patch">,
          false
        >
      : Interaction<undefined, unknown, false>;

type LevelOf<Shape> = Shape extends { level: infer Level } ? Level : Shape;

type MergeShapes<Base, Added> = Base extends { level: infer Level; traits: infer Traits }
  ? { level: MergeShapes<Level, LevelOf<Added>>; traits: Traits }
  : Added extends { level: infer Level; traits: infer Traits }
    ? { level: MergeShapes<Base, Level>; traits: Traits }
    : [Base, Added] extends [{ fields: infer Before }, { fields: infer More }]
      ? { fields: MergeParts<Before, More> }
      : [Base, Added] extends [{ item: infer Before }, { item: infer More }]
        ? { item: MergeBlueprints<Before, More> }
        : [Base, Added] extends [{ entry: infer Before }, { entry: infer More }]
          ? { entry: MergeBlueprints<Before, More> }
          : [Base, Added] extends [{ variants: infer Before }, { key: infer Key; variants: infer More }]
            ? Flat<Omit<Base & Added, "key" | "variants"> & { key: Key; variants: MergeParts<Before, More> }>
            : [Base, Added] extends [{ value: infer Before }, { value: infer More }]
              ? Flat<Omit<Added, "value"> & { value: Before | More }>
              : Added;

type MergeBlueprints<Base, Added> = Blueprint<
  MergeShapes<ShapeOf<Base>, ShapeOf<Added>>,
  Flat<Omit<TraitsOf<Base>, keyof TraitsOf<Added>> & TraitsOf<Added>>
>;

type MergeParts<Base, Added> = {
  [Name in keyof Base | keyof Added]: Name extends keyof Added
    ? Name extends keyof Base
      ? MergeBlueprints<Base[Name], Added[Name]>
      : Added[Name]
    : Base[Name & keyof Base];
} & {};

/** Any model, whatever its fields. Take this where a function works on every model. */
export interface AnyModel {
  readonly name: string;
  /** For the compiler alone. */
  readonly "~blueprints"?: unknown;
  interact(options: InteractionOptions<never> | InteractionOptions): Interaction;
}

/** A checked, immutable model. Its type arguments are inferred, and are not meant to be written. */
export interface Model<Parts = Blueprints, Names extends string = string, Scopes = CustomScopes> {
  readonly name: string;
  /** For the compiler alone. */
  readonly "~blueprints"?: Parts;
  /** For the compiler alone. */
  readonly "~scopes"?: Scopes;

  /**
   * Resolves the policies for one actor in one scope.
   *
   * @example User.interact({ actor, scope: "read" }).collide(row).value
   */
  interact<const Scope extends ScopeIn<Scopes>, const Draft extends boolean = false>(
    options: InteractionOptions<Scope, Draft>,
  ): NoInfer<InteractionIn<BaseOf<Scope, Scopes>, Parts, Draft>>;

  /**
   * A new model with more in it. Lists grow and other options override, also inside a blueprint of the same name.
   *
   * @example User.extend({ blueprints: { password: string({ set: hash }) } })
   */
  extend<
    Added extends Blueprints = {},
    const Role extends string = never,
    const RelationName extends string = never,
    const More extends CustomScopes = {},
    Row = unknown,
  >(
    options: ModelOptions<MergeParts<Parts, NoInfer<Added>>, Role, RelationName, More, Row, Names, Scopes> & {
      readonly name?: string;
      readonly blueprints?: Added & Using<Added, Names | Role | RelationName, Scopes & More>;
    },
  ): NoInfer<
    Model<MergeParts<Parts, Added>, Names | Role | RelationName, Flat<Omit<Scopes, keyof More> & More>>
  >;

  /**
   * A new model with only these fields, and the same policies.
   *
   * @example User.pick(["id", "name"])
   */
  pick<const Name extends keyof Parts & string>(
    names: readonly Name[],
  ): NoInfer<Model<Pick<Parts, Name>, Names, Scopes>>;
}

/** The scopes that a model has. */
export type ScopeOf<Of> = Of extends { readonly "~scopes"?: infer Scopes }
  ? unknown extends Scopes
    ? string
    : ScopeIn<Scopes>
  : string;

type PartsOf<Of> = Of extends { readonly "~blueprints"?: infer Parts } ? Parts : never;

/** A record as it is stored: under stored keys, past `set`, without computed fields. */
export type Stored<Of extends AnyModel> = ObjectOf<PartsOf<Of>, "stored">;

/** A record as an actor reads it. Every field is optional, since any may be stripped. */
export type Readable<Of extends AnyModel> = ObjectOf<PartsOf<Of>, "read">;

/** The value of a create, ready to be stored. */
export type Creatable<Of extends AnyModel> = ObjectOf<PartsOf<Of>, "created">;

/** The value of an update: the top-level fields that change, each whole, ready to be stored. */
export type Updatable<Of extends AnyModel> = Partial<ObjectOf<PartsOf<Of>, "created">>;
