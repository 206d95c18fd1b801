import { MOMENT_PATTERN, NUMBER_PATTERN } from "../../support/comparable.js";
import { canHold, type ColumnType, INT64, TEXT_WITHOUT_NUL } from "../column-types.js";
import { DECIMAL_PATTERN, type Dialect, inEitherCase } from "./dialect.js";
import { param, type Sql, sql } from "./fragment.js";

/** One parameter for a list of any length. As text, since drivers differ in how they send an array. */
export function arrayParam(texts: readonly string[]): Sql {
  return param(`{${texts.map((text) => `"${text.replace(/["\\]/g, "\\$&")}"`).join(",")}}`);
}

/** A bigint compares with every integer column through its index, and a numeric with none. */
function numberType(texts: readonly string[], type: ColumnType): string {
  return type.name === "integer" || texts.every((text) => canHold(INT64, text)) ? "bigint" : "numeric";
}

const spells = (text: Sql, pattern: string): Sql => sql`${text} collate "C" ~ ${param(pattern)}`;

export const postgres: Dialect = {
  name: "postgres",
  quote: (name) => `"${name.replaceAll('"', '""')}"`,
  placeholder: (index) => `$${index + 1}`,
  text: TEXT_WITHOUT_NUL,
  asText: (column) => sql`cast(${column} as text)`,

  roughlyOneOf: (column, texts) =>
    texts.length === 1 ? sql`${column} = ${param(texts[0])}` : sql`${column} = any(${arrayParam(texts)})`,

  // Unlike a cast, `concat` keeps the padding of a `char`. The default collation is always an exact one.
  exactText: (column, isText) =>
    sql`${isText ? postgres.asText(column) : sql`concat(${column})`} collate "default"`,

  exactlyOneOf(text, texts, is) {
    const isAmong = postgres.roughlyOneOf(text, texts);
    // The planner would take a plain second `=` for a second filter, expect too few rows, and choose another index.
    return is ? sql`nullif(${isAmong}, false) is not null` : sql`not ${isAmong}`;
  },

  compareText: (column, operator, text) => sql`${column} ${operator} ${param(text)}`,

  search(column, text, atStart) {
    const pattern = inEitherCase(text, (character) => character.replace(/[!-/:-@[-`{-~]/, "\\$&"));
    return sql`${column} collate "default" ~ ${param(atStart ? `^${pattern}` : pattern)}`;
  },

  number: (text, type) => sql`cast(${param(text)} as ${numberType([text], type)})`,
  oneOfNumbers: (column, texts, type) =>
    texts.length === 1
      ? sql`${column} = ${postgres.number(texts[0]!, type)}`
      : sql`${column} = any(cast(${arrayParam(texts)} as ${numberType(texts, type)}[]))`,
  isFinite: (column) => sql`cast(${column} as text) not in ('NaN', 'Infinity', '-Infinity')`,
  toNumber: (text) => sql`cast(${text} as numeric)`,
  spellsNumber: (text) => spells(text, NUMBER_PATTERN),
  // A numeric has at most 16,383 places.
  spellsDecimal: (text) => sql`(length(${text}) < 6000 and ${spells(text, DECIMAL_PATTERN)})`,

  toMoment: (text) =>
    sql`case when ${spells(text, MOMENT_PATTERN)} then case when ${spells(text, ":.*[Z+-]")} then cast(${text} as timestamptz) else cast(${text} as timestamp) at time zone 'UTC' end end`,
  moment: (value) => sql`cast(${param(value.toISOString())} as timestamptz)`,

  bytes: {
    areIn: (column) => sql`pg_typeof(${column}) = cast('bytea' as regtype)`,
    hex: (column) => sql`encode(cast(concat(${column}) as bytea), 'hex')`,
    roughlyOneOf: (column, hexes) =>
      postgres.roughlyOneOf(
        postgres.asText(column),
        hexes.map((hex) => `\\x${hex}`),
      ),
  },

  json: {
    of: (column) => sql`to_jsonb(${column})`,
    at: (node, key) => sql`(${node} -> cast(${param(key)} as text))`,
    is: (node, kind) => sql`jsonb_typeof(${node}) = '${kind}'`,
    text: (node) => sql`(${node} #>> '{}')`,
    items: (array, alias) => ({
      from: sql`jsonb_array_elements(${array}) as ${alias}(item)`,
      item: sql`${alias}.item`,
    }),
  },
};
