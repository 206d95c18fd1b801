// Shapes as users write them, and the types of their values. Nothing here exists at run time.
import type { Flat, ObjectOf, TraitsOf, ValueOf } from "../../../src/adapter/index.js";
import type { AnyModel, Blueprint, Creatable, Updatable } from "../../../src/index.js";

/** A blueprint with no policies, on it or inside it. */
type OpenBlueprint = Blueprint<unknown, unknown, never, never>;

export type OpenBlueprints = { readonly [key: string]: OpenBlueprint };

/** A body or a response: a model, a list such as `[Model]`, or an object of shapes and blueprints. */
export type Shape = AnyModel | readonly AnyModel[] | { readonly [key: string]: Shape | OpenBlueprint };

/** A query, or the parameters of a path: a model, or an object of blueprints. */
export type UrlShape = AnyModel | OpenBlueprints;

type BlueprintsIn<Given> = { [Key in keyof Given as Given[Key] extends Blueprint ? Key : never]: Given[Key] };
type ShapesIn<Given> = Omit<Given, keyof BlueprintsIn<Given>>;

/** What a handler is given for a shape that was sent. `Base` is that of the route's scope. */
export type Accepted<Given, Base = "create"> = Given extends AnyModel
  ? Base extends "update"
    ? Updatable<Given>
    : Creatable<Given>
  : Given extends readonly (infer Item extends AnyModel)[]
    ? Creatable<Item>[]
    : string extends keyof Given
      ? {}
      : Flat<
          ObjectOf<BlueprintsIn<Given>, "created"> & {
            -readonly [Key in keyof ShapesIn<Given>]: Accepted<Given[Key], Base>;
          }
        >;

/** The key under which a response holds a part. A computed blueprint has none. */
type ReturnedKey<Key, Part> = [TraitsOf<Part>] extends [never]
  ? Key
  : TraitsOf<Part> extends { compute: true }
    ? never
    : TraitsOf<Part> extends { storedAs: infer Stored extends string }
      ? Stored
      : Key;

/** A handler's result is inferred as with `as const`, to keep the values of a choice, so its lists are readonly. */
type DeepReadonly<Value> = Value extends Date | ((...given: never[]) => unknown)
  ? Value
  : Value extends readonly (infer Item)[]
    ? readonly DeepReadonly<Item>[]
    : Value extends object
      ? { readonly [Key in keyof Value]: DeepReadonly<Value[Key]> }
      : Value;

type ReturnedPart<Part> = Part extends Blueprint
  ? DeepReadonly<ValueOf<Part, "stored">> | (TraitsOf<Part> extends { required: true } ? never : undefined)
  : Part extends AnyModel
    ? object | null | undefined
    : Returned<Part>;

/** What a handler returns for a shape. A record may be any object. */
export type Returned<Given> = Given extends AnyModel
  ? object
  : Given extends readonly AnyModel[]
    ? readonly object[]
    : { readonly [Key in keyof Given as ReturnedKey<Key, Given[Key]>]: ReturnedPart<Given[Key]> };

/** Where a handler returns one of several literals, the compiler gives each the keys of the others, as undefined. */
type KeysIn<Value> = { [Key in keyof Value]-?: [Value[Key]] extends [undefined] ? never : Key }[keyof Value];

type HasComputed<Given> = Extract<TraitsOf<Given[keyof Given]>, { compute: true }>;

/** The keys of `Value`, at any depth, that a shape does not have. A computed blueprint may read any. */
export type UnknownKeys<Value, Given> = Given extends AnyModel | readonly AnyModel[] | Blueprint
  ? never
  : | ([HasComputed<Given>] extends [never] ? Exclude<KeysIn<Value>, keyof Returned<Given>> : never)
    | { [Key in keyof Given & keyof Value]: UnknownKeys<Value[Key], Given[Key]> }[keyof Given & keyof Value];
