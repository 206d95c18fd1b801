// The tests of each type of column, in any dialect. `column` is an expression that gives null where there is no value.
import { BOOLEAN, type ColumnType, DECIMAL, MOMENT } from "../column-types.js";
import { type Part, type Place, type Scalar, Untranslatable } from "../target.js";
import type { Dialect } from "./dialect.js";
import { OPERATORS, param, type Sql, sql, sqlLogic } from "./fragment.js";
import { byValue, castIf, speltDecimal } from "./spelt-decimals.js";

const { all } = sqlLogic;

const isThere = (column: Sql): Sql => sql`${column} is not null`;

/** What the shared code needs to know of a column that a driver gives as text. */
export interface TextColumn {
  /** It is text to the database too, so that it needs no cast. */
  readonly isText?: boolean;
  /** Whether the column can be compared with a text as it is, and so through its index, without an error. */
  readonly takes?: (text: string) => boolean;
  /** Only such text can be stored. */
  readonly type?: ColumnType;
  /** For a column of dates: itself as moments. */
  readonly moments?: Scalar<Sql>;
  /** A cast to text may differ from what the driver gives, as for a `char`. */
  readonly isPadded?: boolean;
}

export function textScalar(dialect: Dialect, column: Sql, traits: TextColumn): Scalar<Sql> {
  const { isText, takes = () => !!isText, type = dialect.text, moments, isPadded } = traits;
  const text = isText ? column : dialect.asText(column);
  const exact = dialect.exactText(column, !!isText && !isPadded);
  const narrowed = (texts: readonly string[]): Sql => {
    if (texts.every(takes)) return dialect.roughlyOneOf(column, texts);
    return isPadded ? isThere(column) : dialect.roughlyOneOf(text, texts);
  };
  return {
    type,
    exists: () => isThere(column),
    oneOf: (texts) => all([narrowed(texts), dialect.exactlyOneOf(exact, texts, true)]),
    noneOf: (texts) => all([isThere(column), dialect.exactlyOneOf(exact, texts, false)]),
    compare: (order, bound) =>
      dialect.compareText(takes(bound as string) ? column : text, OPERATORS[order], bound as string),
    ...(type === dialect.text && { search: (sought, atStart) => dialect.search(text, sought, atStart) }),
    readAs(sort) {
      if (sort === "moment")
        return moments ?? momentScalar(dialect.toMoment(text), MOMENT, (value) => dialect.moment(value));
      const isNumber = dialect.spellsNumber(text);
      if (sort === "decimal") return speltDecimal(dialect, text, isNumber);
      return numberScalar(dialect, castIf(dialect, isNumber, text), DECIMAL, true);
    },
    asDecimals: () => [speltDecimal(dialect, text)],
  };
}

/** A column of decimals, by value. It goes by its text where a parameter would lose digits. */
function decimalScalar(dialect: Dialect, column: Sql, isFinite: Part<Sql>): Scalar<Sql> {
  const plain = byValue(dialect, column);
  const scalarFor = (texts: readonly string[]): Scalar<Sql> =>
    texts.every((text) => dialect.keepsNumber?.(text) ?? true)
      ? plain
      : speltDecimal(dialect, dialect.asText(column));
  return {
    ...plain,
    oneOf: (texts) => scalarFor(texts).oneOf(texts),
    noneOf: (texts) => scalarFor(texts).noneOf(texts),
    compare: (order, bound) => all([scalarFor([bound as string]).compare(order, bound), isFinite]),
  };
}

/** `isFinite` tells that the column cannot hold NaN. */
export function numberScalar(
  dialect: Dialect,
  column: Sql,
  type: ColumnType,
  isFinite = type.name === "integer",
): Scalar<Sql> {
  const finite = isFinite || (dialect.isFinite?.(column) ?? true);
  if (type.name === "decimal") {
    const values = decimalScalar(dialect, column, finite);
    // A driver gives a decimal with its scale, and "12.50" is not "12.5".
    const byText = (texts: readonly string[], is: boolean): Sql =>
      dialect.exactlyOneOf(dialect.exactText(column, false), texts, is);
    return {
      ...values,
      oneOf: (texts) => all([values.oneOf(texts), byText(texts, true)]),
      noneOf: (texts) => all([isThere(column), byText(texts, false)]),
      asDecimals: () => [values],
    };
  }
  return {
    type,
    exists: () => isThere(column),
    oneOf: (texts) => dialect.oneOfNumbers(column, texts, type),
    noneOf: (texts) => sql`not (${dialect.oneOfNumbers(column, texts, type)})`,
    compare: (order, bound) =>
      all([sql`${column} ${OPERATORS[order]} ${dialect.number(bound as string, type)}`, finite]),
  };
}

/** A type with so few values, or such exact ones, that the walk never asks for `what`. */
function never(what: string): () => never {
  return () => {
    throw new Untranslatable(`cannot be compared by ${what}`);
  };
}

/** `truth` gives what stands for true or false in the column. */
export function booleanScalar(column: Sql, truth: (value: boolean) => Sql): Scalar<Sql> {
  const is = (texts: readonly string[], operator: string): Sql =>
    sql`${column} ${operator} ${truth(texts[0] === "1")}`;
  return {
    type: BOOLEAN,
    exists: () => isThere(column),
    oneOf: (texts) => (texts.length > 1 ? isThere(column) : is(texts, "=")),
    noneOf: (texts) => texts.length === 1 && is(texts, "<>"),
    compare: never("order"),
  };
}

/** A boolean parameter, as each database takes it. */
export function truthIn({ name }: Dialect): (value: boolean) => Sql {
  return (value) => param(name === "postgres" ? value : Number(value));
}

export function momentScalar(column: Sql, type: ColumnType, moment: (value: Date) => Sql): Scalar<Sql> {
  return {
    type,
    exists: () => isThere(column),
    oneOf: never("text"),
    noneOf: never("text"),
    compare: (order, bound) => sql`${column} ${OPERATORS[order]} ${moment(bound as Date)}`,
  };
}

export function dayParam(value: Date): Sql {
  return param(value.toISOString().slice(0, 10));
}

export function columnPlace(column: Sql, scalars: readonly Scalar<Sql>[], isRequired = false): Place<Sql> {
  return {
    isNull: () => !isRequired && sql`${column} is null`,
    isMissing: () => false,
    hasValue: () => isThere(column),
    scalars,
  };
}
