import type { Comparer } from "../collide/sibling.js";
import type { Fields } from "../support/values.js";
import type { Blueprint } from "./blueprint-types.js";
import type { BuiltIn, Holds } from "./built-in.js";
import type { Hook } from "./hook.js";
import type { Kind, RecordKind, StructureKind } from "./kind.js";
import type { AnyPolicy } from "./policy.js";
import type { Refusal } from "./refusal.js";
import type { AnyValidator } from "./validators/built-in-validator.js";

/** A hook that is given a value: a sanitizer, a masker, `get`, `set` or `compute`. */
export interface ValueHook {
  (value: never, hook: Hook): unknown;
  readonly builtIn?: BuiltIn;
}

/** A blueprint's options with their types erased, and whatever else its kind keeps. */
export interface Options extends Fields {
  readonly policies?: readonly AnyPolicy[];
  readonly sanitizers?: readonly ValueHook[];
  readonly validators?: readonly AnyValidator[];
  readonly required?: boolean;
  readonly nullable?: boolean;
  readonly default?: unknown;
  readonly fixed?: (hook: Hook) => unknown;
  readonly stamp?: (hook: Hook) => unknown;
  readonly get?: ValueHook;
  readonly set?: ValueHook;
  readonly compute?: ValueHook;
  readonly storedAs?: string;
  readonly aliases?: readonly string[];
  readonly transient?: boolean;
  readonly requiredWith?: readonly string[];
  readonly parse?: (text: string, hook: Hook) => unknown;
  readonly label?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
}

/** How a field sits in its parent. The top of a model is its `record`. */
export type Position = "record" | "field" | "item" | "entry" | "variant";

/** Where a value comes from. Stored values are taken more leniently, unless they are being `checked`, as `filled` ones are. */
export type Source = "sent" | "stored" | "checked" | "filled";

/** A validator, fitted to its field. */
export interface Rule {
  readonly refusal: Refusal;
  readonly test: (value: never, hookOrSibling: never) => unknown;
  /** A refusal that says more about one value that fails. */
  readonly refusalOf: (value: never) => Refusal;
  readonly jsonSchema: Readonly<Fields> | undefined;
  /** A built-in needs no hook. */
  readonly builtIn: boolean;
  /** The name of the field that the value is compared with. */
  readonly sibling: string | undefined;
  /** Comes with a `sibling`. */
  readonly comparer: Comparer | undefined;
}

/** A blueprint at its place in a model. */
export interface Field<Of extends Kind = Kind> {
  /** Its position in the model's list of fields, and so in each plan. */
  readonly index: number;
  /** A field's or a variant's name; `*` for an item or an entry. */
  readonly name: string;
  readonly position: Position;
  /** Dotted, as `can` takes it. Empty for the record. */
  readonly path: string;
  /** For messages to developers: the model's name, then the path with its variants. */
  readonly where: string;
  readonly parent: Field | undefined;
  /** They lead in circles at a field that `repeats`. A walk that no data leads must stop there. */
  readonly parts: readonly Field[];
  /** The part that each key of input stands for, by name or by alias. */
  readonly inputs: ReadonlyMap<string, Field>;

  readonly blueprint: Blueprint;
  readonly kind: Of;
  readonly holds: Holds;
  readonly options: Options;
  readonly required: boolean;
  readonly nullable: boolean;
  readonly storedAs: string;
  readonly get: ValueHook | undefined;
  readonly compute: ValueHook | undefined;
  /** Its `fixed` or its `stamp`, which are alike on create. */
  readonly fixed: Options["fixed"];
  readonly sanitizers: readonly ValueHook[];
  readonly rules: readonly Rule[];

  readonly policies: readonly AnyPolicy[];
  /** The field, this one or one above, whose allows judge it. Undefined if there is none. */
  readonly judge: Field | undefined;
  /** No input ever sets it: it is computed, fixed, stamped or a ref, or inside one that is. */
  readonly readOnly: boolean;
  /** Blank text is a value of it, as of a string or a list of scalars, and is not simply none. */
  readonly takesBlank: boolean;
  /** Null clears it although no one reads it. Elsewhere that is what a client sends for what it does not know. */
  readonly nullRemoves?: boolean;
  /** It identifies the items of a collection. */
  readonly isKey: boolean;
  /** It is never stored, or is inside a field that is not. */
  readonly isTransient: boolean;
  /** No one ever reads it: it is transient, or a file. */
  readonly isWriteOnly: boolean;
  /** It is a `recursive` structure, or is inside one. */
  readonly isInTree: boolean;
  /** Where a `recursive` structure holds itself: the level whose parts it shares. */
  readonly repeats: Field | undefined;
  /** Beside `repeats`: that level, and all that are repeated below it. */
  readonly levelsBelow?: readonly Field[];
}

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export function isScalar(field: { readonly kind: Pick<Kind, "jsonSchema"> }): boolean {
  return field.kind.jsonSchema !== undefined;
}

/** A container, collection, dictionary or poly, or the record itself. */
export function isStructure(field: Field): field is Field<StructureKind | RecordKind> {
  return field.kind.partsAre !== undefined;
}
