import type { ColumnType } from "../column-types.js";
import type { Sql } from "./fragment.js";

export type JsonKind = "null" | "string" | "number" | "boolean" | "array" | "object";

/** A node is an expression that gives JSON, and SQL's null where there is none. */
export interface JsonDialect {
  of(column: Sql): Sql;
  at(node: Sql, key: string): Sql;
  is(node: Sql, kind: JsonKind): Sql;
  /** A string without its quotes, a number's digits, or `true` or `false`. */
  text(node: Sql): Sql;
  /** A table with a row for each item of an array, and the node of that item. */
  items(array: Sql, alias: string): { from: Sql; item: Sql };
}

/** For a column that may turn out to be binary. Each of these is valid SQL for a column of any type. */
export interface BytesDialect {
  areIn(column: Sql): Sql;
  /** In lower case. */
  hex(column: Sql): Sql;
  /** Holds at least where the column has the bytes that one of `hexes` spells, and keeps an index on text in use. */
  roughlyOneOf(column: Sql, hexes: readonly string[]): Sql;
}

/** What differs between databases. No SQL text holds what a query builder would take for a placeholder. */
export interface Dialect {
  readonly name: "postgres" | "sqlite" | "mysql";
  readonly quote: (name: string) => string;
  readonly placeholder: (index: number) => string;
  readonly text: ColumnType;
  /** A column of any type as text, by its collation. */
  asText(column: Sql): Sql;
  /** A comparison that an index can serve. It may let more through, such as other letter cases. */
  roughlyOneOf(column: Sql, texts: readonly string[]): Sql;
  /** The text that a driver gives for a column, in a collation that tells all texts apart. `isText` spares work. */
  exactText(column: Sql, isText: boolean): Sql;
  exactlyOneOf(exactText: Sql, texts: readonly string[], is: boolean): Sql;
  compareText(column: Sql, operator: string, text: string): Sql;
  search(column: Sql, text: string, atStart: boolean): Sql;
  /** A parameter for a number of that type. */
  number(text: string, type: ColumnType): Sql;
  oneOfNumbers(column: Sql, texts: readonly string[], type: ColumnType): Sql;
  /** For a database whose numbers can be NaN. */
  isFinite?(column: Sql): Sql;
  /** The number that text spells, which is known to be one. */
  toNumber(text: Sql): Sql;
  spellsNumber(text: Sql): Sql;
  /** Text is a number in any of the spellings that a `decimal` reads, such as `+.5` or `1e-7`. */
  spellsDecimal(text: Sql): Sql;
  /**
   * For a database whose `toNumber` rounds: text that sorts as the distance from zero does, of the decimal that
   * `text` spells. It is `MAGNITUDE_BIAS` plus the place of the first digit, and then the digits. Zero's is empty.
   */
  magnitudeOf?(text: Sql): Sql;
  /** For a database whose exact numbers have only so many digits: whether `number` keeps all of these. */
  keepsNumber?(text: string): boolean;
  /** The moment that text spells, or null; and a parameter to compare that with. */
  toMoment(text: Sql): Sql;
  moment(value: Date): Sql;
  readonly json: JsonDialect;
  readonly bytes: BytesDialect;
}

/** Added to the place of a digit, it always gives five digits. */
export const MAGNITUDE_BIAS = 50_000;

/** The exponent is short, so that a cast cannot overflow. */
export const DECIMAL_PATTERN = "^ *[+-]?(?:[0-9]+[.]?[0-9]*|[.][0-9]+)(?:[eE][+-]?[0-9]{1,4})? *$";

/** A character, as a pattern for itself in either case. `escape` is for one that has no other. */
export function inEitherCase(text: string, escape: (character: string) => string): string {
  return Array.from(text, (character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
    const single = [...cases].filter((each) => Array.from(each).length === 1);
    return single.length > 1 ? `[${single.join("")}]` : escape(character);
  }).join("");
}
