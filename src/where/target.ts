// What a target tells the walk in `translate.ts`. `Out` is a condition in the database's own form.
import type { Field } from "../definition/field.js";
import type { Order } from "../definition/matches/match.js";
import type { ColumnType } from "./column-types.js";

/** A native condition, or an answer that is the same for every row. The walk folds those away. */
export type Part<Out> = Out | boolean;

/** A `number` may be rounded as a float is. A `decimal` keeps every digit, at a higher cost. */
export type Reading = "number" | "decimal" | "moment";

/** One type of value that a place may hold. Each test passes only where the place holds such a value. */
export interface Scalar<Out> {
  readonly type: ColumnType;
  exists(): Part<Out>;
  /** Each text is the column's own text for some value, and there is at least one. */
  oneOf(texts: readonly string[]): Part<Out>;
  noneOf(texts: readonly string[]): Part<Out>;
  /** The bound is a value that the type can hold. */
  compare(order: Order, bound: string | Date): Part<Out>;
  /** Ignores case, and takes every character as itself. */
  readonly search?: (text: string, atStart: boolean) => Part<Out>;
  /** For text: the numbers or the moments that it spells, where the database can work them out. */
  readAs?(sort: Reading): Scalar<Out>;
  /** For text and decimals: what a `decimal` reads there, with tests that go by value and take its shortest text. */
  readonly asDecimals?: () => readonly Scalar<Out>[];
}

export type PlaceTest<Out> = (place: Place<Out>) => Part<Out>;

export interface List<Out> {
  some(test: PlaceTest<Out>): Part<Out>;
  /** It is a list, and each item passes. */
  every(test: PlaceTest<Out>): Part<Out>;
  /** For a list that has a better way than `some` and `every` to tell that it has one of some values, or none. */
  has?(values: readonly (string | Date)[], is: boolean): Part<Out> | undefined;
  /** The same by value, for a list that has no other way. It takes the shortest text of each. */
  hasDecimal?(texts: readonly string[], is: boolean): Part<Out>;
  /** For a database in which a test of `item` is by itself one of some item of the list. */
  readonly ofScalars?: {
    readonly item: Place<Out>;
    /** It is a list of scalars, and `hasOne` is false. */
    without(hasOne: Part<Out>): Part<Out>;
  };
}

export interface Holder<Out> {
  /** The place holds a record. */
  exists(): Part<Out>;
  /** It holds a record whose `key` passes. `blueprint` is the one that is stored there, if any. */
  inside(key: string, blueprint: Field | undefined, test: PlaceTest<Out>): Part<Out>;
  /** The key by which a record counts as its id. */
  readonly idKey?: string | undefined;
}

/** A row, a column, a related row, or something inside a column. */
export interface Place<Out> {
  isNull(): Part<Out>;
  /** Its record lacks the key. */
  isMissing(): Part<Out>;
  /** It is neither. */
  hasValue(): Part<Out>;
  readonly scalars: readonly Scalar<Out>[];
  readonly record?: Holder<Out> | undefined;
  readonly list?: List<Out> | undefined;
}

export interface Logic<Out> {
  readonly all: (parts: readonly Part<Out>[]) => Part<Out>;
  readonly any: (parts: readonly Part<Out>[]) => Part<Out>;
}

export interface Target<Out> extends Logic<Out> {
  readonly row: Place<Out>;
  /** Takes the app's own form of a relation. Throws `Untranslatable` if it could widen in silence. */
  native(condition: unknown): Out;
}

/** `join` is given two conditions or more, so that no group is ever empty. */
export function logicOf<Out>(join: (mode: "all" | "any", parts: Out[]) => Out): Logic<Out> {
  const group = (mode: "all" | "any", parts: readonly Part<Out>[]): Part<Out> => {
    const decisive = mode === "any";
    const rest: Out[] = [];
    for (const part of parts) {
      if (part === decisive) return decisive;
      if (typeof part !== "boolean") rest.push(part);
    }
    return rest.length > 1 ? join(mode, rest) : rest.length > 0 ? rest[0]! : !decisive;
  };
  return { all: (parts) => group("all", parts), any: (parts) => group("any", parts) };
}

/** A place that is always a record, such as a row. */
export function rowPlace<Out>(inside: Holder<Out>["inside"], idKey?: string): Place<Out> {
  const record = { exists: () => true, inside, idKey };
  return { isNull: () => false, isMissing: () => false, hasValue: () => true, scalars: [], record };
}

/** Makes the place of each key once, since a condition is made for every request. */
export function keepingPlaces<Out>(
  make: (key: string, blueprint: Field | undefined) => Place<Out>,
): Holder<Out>["inside"] {
  const known = new Map<string, { blueprint: Field | undefined; place: Place<Out> }>();
  return (key, blueprint, test) => {
    let kept = known.get(key);
    if (!kept || kept.blueprint !== blueprint)
      known.set(key, (kept = { blueprint, place: make(key, blueprint) }));
    return test(kept.place);
  };
}

/** Thrown by a target. The walk adds the name of the relation, and a store answers a filter's with a 400. */
export class Untranslatable extends Error {
  readonly fix: string;

  constructor(cause: string, fix = "Give its native form in the option relations") {
    super(cause);
    this.fix = fix;
  }
}
