// The tests of each of Mongoose's scalar types.
import {
  type ColumnType,
  columnTypes,
  comparableOf,
  compareExactly,
  decimalDigits,
  type Fields,
  isInOrder,
  logicOf,
  type Part,
  type Scalar,
  Untranslatable,
} from "../../src/adapter/index.js";
import { decimalText } from "./decimal-text.js";
import type { SchemaType } from "./host.js";

const { BOOLEAN, DECIMAL, FLOAT, INT64, integerOf, MOMENT, TEXT, UUID } = columnTypes;

export const mongoLogic = logicOf<Fields>((mode, parts) => ({ [mode === "all" ? "$and" : "$or"]: parts }));
const { all, any } = mongoLogic;

/** One value of a document, as a filter names it. */
export interface Spot {
  /** Makes the filter that puts operators to it. */
  readonly filter: (operators: Fields) => Part<Fields>;
  /** The schema's collation may take different texts for equal. */
  readonly isCollated: boolean;
  /** It is a list, in which each operator may pass for another item. */
  readonly isList?: boolean;
}

/** Make the driver's own values of text, where no schema does. */
export interface Casts {
  readonly castId: (text: unknown) => unknown;
  readonly castDecimal: (text: unknown) => unknown;
}

const OBJECT_ID: ColumnType = { name: "text", holds: (text) => /^[\da-f]{24}$/.test(text) };

const TYPES: Readonly<Record<string, readonly [type: ColumnType, bsonType: string]>> = {
  String: [TEXT, "string"],
  Number: [FLOAT, "number"],
  Double: [FLOAT, "number"],
  Int32: [integerOf(32), "number"],
  BigInt: [INT64, "number"],
  Decimal128: [DECIMAL, "number"],
  Boolean: [BOOLEAN, "bool"],
  Date: [MOMENT, "date"],
  ObjectId: [OBJECT_ID, "objectId"],
  UUID: [UUID, "binData"],
};

function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replaceAll("\0", "\\x00");
}

/** In MongoDB, `$` also matches before a line break at the end. */
function exactly(text: string): RegExp {
  return new RegExp(`^${escaped(text)}(?![\\s\\S])`);
}

/** `find` runs a path's setters on a filter's values, though never on a pattern or on a number's or a date's range. */
function hasSetters({ setters }: SchemaType): boolean {
  return setters.some(({ name }) => name !== "resetId");
}

/** Whether a Decimal128 keeps every digit of plain text. */
function fitsDecimal128(text: string): boolean {
  return decimalDigits.significantIn(decimalDigits.digitsOf(text)).length <= 34;
}

function scalarFor(
  { filter, isCollated, isList }: Spot,
  instance: string,
  cast: (value: unknown) => unknown,
  isSet: boolean,
  guard: Fields,
): Scalar<Fields> {
  const [type, bsonType] = TYPES[instance]!;
  const valueOf = (text: string | Date): unknown =>
    cast(instance === "Boolean" ? text === "1" : type === FLOAT ? Number(text) : text);
  const test = (operators: Fields): Part<Fields> => filter({ ...guard, ...operators });
  // A document casts a stored value of another type, such as an id that is stored as text, so that is not known to
  // differ. Any type but a driver's own can be asked for by name, and a setter must not be given the null.
  const isByType =
    isSet || Object.keys(guard).length > 0 || !/^(?:ObjectId|UUID|BigInt|Decimal128)$/.test(instance);
  const isOfType = (): Fields =>
    isByType ? { $type: guard.$type ?? bsonType } : { $ne: null, $not: { $type: "string" } };
  const exists = (): Part<Fields> => test(isOfType());
  const hasRange = !["String", "Boolean", "UUID"].includes(instance);

  function among(texts: readonly string[], is: boolean): Part<Fields> {
    const list = (values: readonly unknown[]): Part<Fields> =>
      test(is ? { $in: values } : { ...isOfType(), $nin: values });
    const values = texts.map(valueOf);
    if (instance === "String" && (isSet || isCollated))
      return all([is && !isSet ? list(values) : true, list(texts.map(exactly))]);
    if (!isSet) return list(values);
    if (!hasRange)
      throw new Untranslatable("has a setter, which Mongoose would run on the value to compare with");
    const atOnce = (operators: Fields): Fields => (isList ? { $elemMatch: operators } : operators);
    if (is) return any(values.map((value) => test(atOnce({ $gte: value, $lte: value }))));
    return all(values.map((value) => any([test({ $lt: value }), test({ $gt: value })])));
  }

  const scalar: Scalar<Fields> = {
    type,
    exists,
    oneOf: (texts) => among(texts, true),
    noneOf: (texts) => among(texts, false),
    compare(order, bound) {
      if (instance === "UUID") throw new Untranslatable("is a UUID, which has no order in Mongoose");
      if (type === DECIMAL && !fitsDecimal128(bound as string))
        throw new Untranslatable("is a Decimal128, which cannot be compared with more than 34 digits");
      return test({ [`$${order}`]: valueOf(bound) });
    },
    ...(type === TEXT && {
      search: (text, atStart) => test({ $regex: new RegExp(`${atStart ? "^" : ""}${escaped(text)}`, "i") }),
      asDecimals: () => [decimalText(test)],
    }),
  };
  return type === DECIMAL ? decimal128(scalar) : scalar;
}

/** MongoDB compares a Decimal128 by its value, which serves a request. A relation needs its text. */
function decimal128(scalar: Scalar<Fields>): Scalar<Fields> {
  const refuse = (): never => {
    throw new Untranslatable("is a Decimal128, whose text MongoDB cannot compare", "Use gte and lte");
  };
  const among = (texts: readonly string[], is: boolean): Part<Fields> => {
    const held = texts.filter(fitsDecimal128);
    return held.length === 0 ? !is && scalar.exists() : is ? scalar.oneOf(held) : scalar.noneOf(held);
  };
  const byValue: Scalar<Fields> = {
    ...scalar,
    oneOf: (texts) => among(texts, true),
    noneOf: (texts) => among(texts, false),
  };
  return { ...scalar, oneOf: refuse, noneOf: refuse, asDecimals: () => [byValue] };
}

/** A document that lacks the key reads as its default, so each test passes for it as it would for that value. */
function orDefault(scalar: Scalar<Fields>, isMissing: Part<Fields>, value: unknown): Scalar<Fields> {
  const isDecimal = scalar.type === DECIMAL;
  const initial = isDecimal ? decimalDigits.shortestDecimalOf(value) : comparableOf(value);
  if (initial === undefined) return scalar;
  const either = (test: Part<Fields>, passes: boolean): Part<Fields> => any([test, passes && isMissing]);
  const rankOf = (each: string | Date): string | number =>
    scalar.type.name === "text" ? String(each) : +each;
  const differenceTo = (bound: string | Date): number => {
    if (isDecimal) return compareExactly(initial as string, bound as string);
    const [own, other] = [rankOf(initial), rankOf(bound)];
    return own === other ? 0 : own > other ? 1 : -1;
  };
  return {
    type: scalar.type,
    exists: () => either(scalar.exists(), true),
    oneOf: (texts) => either(scalar.oneOf(texts), texts.includes(initial as string)),
    noneOf: (texts) => either(scalar.noneOf(texts), !texts.includes(initial as string)),
    compare: (order, bound) => either(scalar.compare(order, bound), isInOrder(order, differenceTo(bound))),
    ...(scalar.asDecimals && {
      asDecimals: () => scalar.asDecimals!().map((each) => orDefault(each, isMissing, value)),
    }),
    ...(scalar.search && {
      search(text, atStart) {
        const at = String(initial).toLowerCase().indexOf(text.toLowerCase());
        return either(scalar.search!(text, atStart), atStart ? at === 0 : at >= 0);
      },
    }),
  };
}

/** Where `isMissing`, the constants among `defaults` stand for the stored value, or for the items of a list. */
export function typedScalar(
  spot: Spot,
  type: SchemaType,
  isMissing: Part<Fields>,
  defaults: readonly unknown[],
): Scalar<Fields> {
  if (!Object.hasOwn(TYPES, type.instance))
    throw new Untranslatable(`is of the type ${type.instance}, which can only be tested for null`);
  const scalar = scalarFor(spot, type.instance, (value) => type.cast(value), hasSetters(type), {});
  const constants = defaults.filter((value) => value != null && typeof value !== "function");
  return constants.reduce(
    (tests: Scalar<Fields>, value) => orDefault(tests, isMissing, type.applySetters(value, {})),
    scalar,
  );
}

/** What a `Mixed` path may hold. MongoDB would also look into a list there, which memory does not. */
export function mixedScalars(spot: Spot, { castId, castDecimal }: Casts): Scalar<Fields>[] {
  const scalarOf = (
    instance: string,
    cast = (value: unknown): unknown => value,
    guard?: Fields,
  ): Scalar<Fields> => scalarFor(spot, instance, cast, false, { $not: { $type: "array" }, ...guard });
  // To MongoDB the float 0.1 is a little more than the Decimal128 0.1, so each is asked by itself.
  const asDecimals = (): Scalar<Fields>[] => [
    scalarOf("Number", undefined, { $type: ["double", "int", "long"] }),
    ...scalarOf("Decimal128", castDecimal, { $type: "decimal" }).asDecimals!(),
  ];
  return [
    scalarOf("String"),
    { ...scalarOf("Number"), asDecimals },
    scalarOf("Boolean"),
    scalarOf("Date"),
    scalarOf("ObjectId", castId),
  ];
}
