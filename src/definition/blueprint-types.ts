import type { Awaitable } from "../support/eventually.js";
import type { Actor, Hook } from "./hook.js";
import type { Policy } from "./policy.js";
import type { Sanitizer } from "./sanitizers.js";
import type { StandardSchema } from "./standard-schema.js";
import type { Validator } from "./validators/validator.js";

export type BlueprintKind =
  | "string"
  | "number"
  | "decimal"
  | "boolean"
  | "choice"
  | "date"
  | "day"
  | "json"
  | "file"
  | "container"
  | "collection"
  | "dictionary"
  | "ref"
  | "poly";

/** The description of one field. Its type arguments are inferred, and are not meant to be written. */
export interface Blueprint<Shape = unknown, Traits = unknown, Who = string, Scope = string> {
  readonly kind: BlueprintKind;
  readonly required: boolean;
  readonly nullable: boolean;
  readonly label?: string | undefined;
  readonly description?: string | undefined;
  readonly tags: readonly string[];
  /** For the compiler alone. */
  readonly "~types"?: { shape: Shape; traits: Traits };
  /** For the compiler alone: the roles and relations that its policies name. */
  readonly "~who"?: Who;
  /** For the compiler alone: the scopes that its policies name. */
  readonly "~scope"?: Scope;
}

export type Blueprints = { readonly [name: string]: Blueprint };

/** Any text. The literal makes TypeScript keep the text given, as a `const` type parameter would without taking spreads. */
type Key = "" | (string & {});

/** The options of a field that is only ever read. */
export interface ReadOptions<Value, Stored, Holder> {
  /** Who may do what. Without any, the nearest list above decides; `[]` means no one. */
  readonly policies?: readonly Policy<string, string, Value>[];
  /** On create, those who may write the field must. */
  readonly required?: boolean;
  readonly nullable?: boolean;
  /** Turns the stored form into the value, on the way out. */
  readonly get?: (stored: Stored, hook: Hook) => unknown;
  /** Works the value out from the stored object that holds the field. No one can write it. */
  readonly compute?: (holder: Holder, hook: Hook) => unknown;
  /** The key in the stored record, if it is not the field's name. */
  readonly storedAs?: Key;
  readonly label?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
}

/** The options that every blueprint but `ref` takes. */
export interface BlueprintOptions<
  Value,
  Stored = Value,
  Holder = Hook["record"],
  Initial = Value,
> extends ReadOptions<Value, Stored, Holder> {
  readonly sanitizers?: readonly Sanitizer<Value>[];
  readonly validators?: readonly (Validator<Value> | StandardSchema)[];
  /** Fills the field on create where it is absent or closed. */
  readonly default?: Initial | null | ((hook: Hook) => Awaitable<Initial | null | undefined>);
  /** Sets the field on create. Input never does. It must give a value, also for a stranger, who has no `actor`. */
  readonly fixed?: (hook: Hook & { readonly actor: Actor }) => unknown;
  /** As `fixed`, and again on an update that changes something beside it. There, undefined leaves the field as it is. */
  readonly stamp?: (hook: Hook & { readonly actor: Actor }) => unknown;
  /** Turns the value into its stored form, once the whole record is valid. */
  readonly set?: (value: Value, hook: Hook) => Awaitable<Stored>;
  /** Other keys that input may use for the field. */
  readonly aliases?: readonly string[];
  /** It is taken, checked and shown to hooks and effects, but never read or stored. */
  readonly transient?: boolean;
  /** A write that sets or changes one of these fields beside it must send it too. */
  readonly requiredWith?: readonly string[];
  /** Makes something of text that was sent, before it is converted. To refuse the text, throw. */
  readonly parse?: (text: string, hook: Hook) => unknown;
}

/** Makes a misspelt option a compile error, which inferring `Given` would otherwise hide. */
export type KnownOptions<Given, Extra = never, Known = keyof BlueprintOptions<unknown> | Extra> = {
  readonly [Name in keyof Given]: Name extends Known ? unknown : "no such option";
};

type HookOption = "default" | "fixed" | "stamp" | "compute" | "parse";

/** The few options that shape a model's types. */
type TraitsOf<Given, Stored> = {
  [
    Name in keyof Given & ("required" | "nullable" | "storedAs" | "transient" | HookOption | "get" | "set")
  ]: Name extends "get" | "set" ? Stored : Name extends HookOption ? true : Given[Name];
} & {};

type PolicyOf<Given> = Given extends { readonly policies?: readonly (infer Each)[] }
  ? "policies" extends keyof Given
    ? Each
    : never
  : never;
type WhoOf<Each> = Each extends { readonly who: readonly (infer Who)[] } ? Who : never;
type ScopeOf<Each> = Each extends { readonly scopes: readonly (infer Scope)[] } ? Scope : never;

/** The blueprint that options `Given` make, around the blueprints `Parts`. */
export type Made<Shape, Given, Stored, Parts extends Blueprint = never> = NoInfer<
  Blueprint<
    Shape,
    TraitsOf<Given, Stored>,
    WhoOf<PolicyOf<Given>> | Exclude<Parts["~who"], undefined>,
    ScopeOf<PolicyOf<Given>> | Exclude<Parts["~scope"], undefined>
  >
>;
