// The types of values, worked out from blueprints. Nothing here exists at run time.
import type { Blueprint } from "./blueprint-types.js";
import type { Upload } from "./upload.js";

/** Any value that JSON can hold. */
export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };

/**
 * - `stored`: as in the store, under stored keys.
 * - `created`: as stored, less refs.
 * - `read`: as an actor reads it.
 * - `input`: as sent to create.
 * - `patch`: as sent to update.
 * - `accepted`: as sanitizers and validators see it.
 */
export type Form = "stored" | "created" | "read" | "input" | "patch" | "accepted";

export type ShapeOf<Each> = Each extends Blueprint<infer Shape, unknown, unknown, unknown> ? Shape : never;
export type TraitsOf<Each> = Each extends Blueprint<unknown, infer Traits, unknown, unknown> ? Traits : never;

export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

type IsRef<Each> = "target" extends keyof ShapeOf<Each>
  ? true
  : ShapeOf<Each> extends { item: infer Part } | { entry: infer Part }
    ? IsRef<Part>
    : false;

/** A file, or a list or a dictionary of them. With `Bare`, only one that no `set` gives a stored form. */
type IsFile<Each, Bare = false> = [Bare, TraitsOf<Each>] extends [true, { set: unknown }]
  ? false
  : "upload" extends keyof ShapeOf<Each>
    ? true
    : ShapeOf<Each> extends { item: infer Part } | { entry: infer Part }
      ? IsFile<Part, Bare>
      : false;

type IsTransient<Each> = TraitsOf<Each> extends { transient: true } ? true : IsFile<Each, true>;

type IsLeftOut<Each, In extends Form> = In extends "read"
  ? IsTransient<Each> extends true
    ? true
    : IsFile<Each>
  : "compute" extends keyof TraitsOf<Each>
    ? true
    : In extends "stored"
      ? IsTransient<Each>
      : In extends "input" | "patch"
        ? TraitsOf<Each> extends { fixed: true } | { stamp: true }
          ? true
          : IsRef<Each>
        : [In, IsTransient<Each>] extends ["created", true]
          ? true
          : IsRef<Each>;

type IsCertain<Traits, In extends Form> = In extends "read" | "patch"
  ? false
  : In extends "input"
    ? Traits extends { default: true }
      ? false
      : Traits extends { required: true }
        ? true
        : false
    : Traits extends { required: true } | { default: true } | { fixed: true } | { stamp: true }
      ? true
      : false;

type KeyOf<Name, Each, In extends Form, Certain> =
  IsLeftOut<Each, In> extends true
    ? never
    : IsCertain<TraitsOf<Each>, In> extends Certain
      ? [In, TraitsOf<Each>] extends ["stored" | "created", { storedAs: infer Key extends string }]
        ? Key
        : Name
      : never;

/** An object with the fields `Parts`. */
export type ObjectOf<Parts, In extends Form> = Flat<
  { -readonly [Name in keyof Parts as KeyOf<Name, Parts[Name], In, true>]: ValueOf<Parts[Name], In> } & {
    -readonly [Name in keyof Parts as KeyOf<Name, Parts[Name], In, false>]?: ValueOf<Parts[Name], In>;
  }
>;

type TargetOf<Target> = Target extends () => infer Returned ? Returned : Target;

/** The global `Blob`, in a program that declares one. */
type SentFile = typeof globalThis extends { Blob: { prototype: infer Instance } } ? Instance : never;

/** The value at a poly's key. */
type TagOf<Name, Shape> = Shape extends { keyAs: "number" }
  ? Name extends `${infer Tag extends number}`
    ? Tag
    : Name
  : Shape extends { keyAs: "boolean" }
    ? Name extends `${infer Tag extends boolean}`
      ? Tag
      : never
    : Name;

/** A shape with `Tree` in the place of each `self`. */
type Tied<Shape, Tree> = Shape extends { self: true }
  ? Tree
  : {
      [Key in keyof Shape]: Key extends "item" | "entry"
        ? TiedPart<Shape[Key], Tree>
        : Key extends "fields" | "variants"
          ? { [Name in keyof Shape[Key]]: TiedPart<Shape[Key][Name], Tree> }
          : Shape[Key];
    };

type TiedPart<Each, Tree> = Blueprint<
  Tied<ShapeOf<Each>, Tree>,
  ShapeOf<Each> extends { self: true }
    ? Tree extends { traits: infer Traits }
      ? Traits
      : never
    : TraitsOf<Each>
>;

/** The value that a shape describes. */
export type Shaped<Shape, In extends Form> = Shape extends { value: infer Value }
  ? Value | ([In, Shape] extends ["input" | "patch", { sent: infer Sent }] ? Sent : never)
  : Shape extends { upload: true }
    ? In extends "input" | "patch"
      ? SentFile
      : Upload
    : Shape extends { level: infer Level }
      ? Shaped<Tied<Level, Shape>, In>
      : Shape extends { fields: infer Parts }
        ? ObjectOf<Parts, In>
        : Shape extends { item: infer Item }
          ? ValueOf<Item, In>[]
          : Shape extends { entry: infer Entry }
            ? { [key: string]: ValueOf<Entry, In> | (In extends "patch" ? null : never) }
            : Shape extends { key: infer Key extends string; variants: infer Variants }
              ? {
                  [Name in keyof Variants]: Flat<
                    { [_ in Key]: TagOf<Name, Shape> } & ValueOf<Variants[Name], In>
                  >;
                }[keyof Variants]
              : Shape extends { target: infer Target }
                ? In extends "stored" | "read"
                  ? TargetOf<Target> extends { readonly "~blueprints"?: infer Parts }
                    ? ObjectOf<Parts, In>
                    : never
                  : never
                : unknown;

/** The value of one blueprint. The test keeps this name, which users cannot import, off the result. */
export type ValueOf<Each, In extends Form> = Each extends unknown
  ? | ([In, TraitsOf<Each>] extends ["stored" | "created", { set: infer Stored }]
        ? Stored
        : [In, TraitsOf<Each>] extends ["stored", { get: infer Stored }]
          ? Stored
          : Shaped<ShapeOf<Each>, In>)
    | ([In, TraitsOf<Each>] extends ["input" | "patch", { parse: true }] ? string : never)
    | (TraitsOf<Each> extends { nullable: infer Nullable } ? (true extends Nullable ? null : never) : never)
  : never;
