// Decimals in text, compared and sorted by their exact value. A cast would round them, except on PostgreSQL.
import { DECIMAL } from "../column-types.js";
import { beyondOf, type Digits, digitsOf, significantIn } from "../decimal-digits.js";
import type { Scalar } from "../target.js";
import { type Dialect, MAGNITUDE_BIAS } from "./dialect.js";
import { OPERATORS, param, type Sql, sql, sqlLogic } from "./fragment.js";

const { all, any } = sqlLogic;

/** What a dialect's `magnitudeOf` gives for such a value. */
function magnitudeOf(digits: Digits): string {
  const significant = significantIn(digits);
  const power = digits.whole.length || significant.length - digits.fraction.length;
  return significant && String(MAGNITUDE_BIAS + power) + significant;
}

const hasMinus = (text: Sql): Sql => sql`substr(ltrim(${text}), 1, 1) = '-'`;

export const castIf = (dialect: Dialect, isNumber: Sql, text: Sql): Sql =>
  sql`(case when ${isNumber} then ${dialect.toNumber(text)} end)`;

/** A column of exact numbers, in which `12.5` is `12.50`. */
export function byValue(dialect: Dialect, column: Sql): Scalar<Sql> {
  const oneOf = (texts: readonly string[]): Sql => dialect.oneOfNumbers(column, texts, DECIMAL);
  return {
    type: DECIMAL,
    exists: () => sql`${column} is not null`,
    oneOf,
    noneOf: (texts) => sql`not (${oneOf(texts)})`,
    compare: (order, bound) => sql`${column} ${OPERATORS[order]} ${dialect.number(bound as string, DECIMAL)}`,
  };
}

/** The numbers that text spells, where `isNumber`. */
export function speltDecimal(
  dialect: Dialect,
  text: Sql,
  isNumber = dialect.spellsDecimal(text),
): Scalar<Sql> {
  if (!dialect.magnitudeOf) return byValue(dialect, castIf(dialect, isNumber, text));
  const magnitude = dialect.magnitudeOf(text);
  const hasSign = (isNegative: boolean): Sql => (isNegative ? hasMinus(text) : sql`not (${hasMinus(text)})`);
  const where = (test: Sql | boolean, holds: boolean): Sql | boolean =>
    all([isNumber, typeof test === "boolean" ? test === holds : holds ? test : sql`not (${test})`]);

  function isAmong(texts: readonly string[]): Sql | boolean {
    const values = texts.map(digitsOf);
    const tests = [true, false].map((isNegative) => {
      const own = values.filter((each) => each.isNegative === isNegative || magnitudeOf(each) === "");
      return (
        own.length > 0 &&
        all([hasSign(isNegative), dialect.exactlyOneOf(magnitude, own.map(magnitudeOf), true)])
      );
    });
    return any(tests);
  }

  return {
    type: DECIMAL,
    exists: () => isNumber,
    oneOf: (texts) => where(isAmong(texts), true),
    noneOf: (texts) => where(isAmong(texts), false),
    compare(order, bound) {
      const { digits, orAt, holds } = beyondOf(order, bound as string);
      const isFurther = sql`${magnitude} ${orAt ? ">=" : ">"} ${param(magnitudeOf(digits))}`;
      return where(all([hasSign(digits.isNegative), isFurther]), holds);
    },
  };
}

/** The keys that sort by the number that text spells. Any other text sorts as null. */
export function decimalSort(dialect: Dialect, text: Sql, direction: "asc" | "desc"): Sql {
  const isNumber = dialect.spellsDecimal(text);
  if (!dialect.magnitudeOf) return sql`${castIf(dialect, isNumber, text)} ${direction}`;
  const magnitude = dialect.magnitudeOf(text);
  // These databases put null first. Each key is null for the values of the other sign, and zero has neither.
  const sign = sql`case when ${isNumber} then case when ${magnitude} = '' then 0 when ${hasMinus(text)} then -1 else 1 end end`;
  const ofSign = (test: Sql): Sql => sql`case when ${isNumber} and ${test} then nullif(${magnitude}, '') end`;
  const reverse = direction === "asc" ? "desc" : "asc";
  return sql`${sign} ${direction}, ${ofSign(hasMinus(text))} ${reverse}, ${ofSign(sql`not (${hasMinus(text)})`)} ${direction}`;
}
