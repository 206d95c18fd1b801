import { MOMENT_PATTERN, NUMBER_PATTERN } from "../../support/comparable.js";
import { canHold, type ColumnType, INT64, TEXT } from "../column-types.js";
import { digitsOf } from "../decimal-digits.js";
import { DECIMAL_PATTERN, type Dialect, MAGNITUDE_BIAS } from "./dialect.js";
import { joined, param, type Sql, sql } from "./fragment.js";

const isAscii = (text: string): boolean => !/[^\p{ASCII}]/u.test(text);
const unicode = (text: Sql): Sql => sql`convert(${text} using utf8mb4)`;
const bytes = (text: Sql): Sql => sql`cast(${unicode(text)} as binary)`;
const bytesOf = (texts: readonly string[]): Sql => joined(texts.map(param).map(bytes), ", ");
const cased = (text: Sql): Sql => sql`${unicode(text)} collate utf8mb4_bin`;
// Without `concat`, MariaDB would go back from the text of a float to its bits.
const toNumber = (text: Sql): Sql => sql`cast(concat(${text}) as decimal(65, 30))`;

/** A decimal has 65 digits, and at most 30 of them after the point. */
function keepsNumber(text: string): boolean {
  const { whole, fraction } = digitsOf(text);
  return fraction.length <= 30 && whole.length + fraction.length <= 65;
}

function number(text: string, type: ColumnType): Sql {
  if (type.name === "float") return param(+text);
  if (canHold(INT64, text)) return sql`cast(${param(text)} as signed)`;
  return sql`cast(${param(text)} as decimal(65, ${String(Math.min(digitsOf(text).fraction.length, 30))}))`;
}

function magnitudeOf(spelt: Sql): Sql {
  const part = (pattern: string): Sql => sql`regexp_substr(${cased(spelt)}, ${param(pattern)})`;
  const digits = sql`trim(leading '0' from replace(${part("[0-9.]+")}, '.', ''))`;
  const places = sql`coalesce(length(${part("(?<=[.])[0-9]+")}), 0)`;
  const power = sql`cast(coalesce(nullif(${part("(?<=[eE])[+-]?[0-9]+")}, ''), '0') as signed)`;
  const place = sql`${String(MAGNITUDE_BIAS)} + length(${digits}) - ${places} + ${power}`;
  return sql`cast(coalesce(concat(${place}, nullif(trim(trailing '0' from ${digits}), '')), '') as binary)`;
}

const KINDS = {
  null: "'NULL'",
  string: "'STRING'",
  number: "'INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'",
  boolean: "'BOOLEAN'",
  array: "'ARRAY'",
  object: "'OBJECT'",
};

export const mysql: Dialect = {
  name: "mysql",
  quote: (name) => `\`${name.replaceAll("`", "``")}\``,
  placeholder: () => "?",
  text: TEXT,
  asText: unicode,

  // Text that the column's character set lacks is an error. Bytes never are, and an index in UTF-8 serves them.
  roughlyOneOf: (column, texts) =>
    texts.every(isAscii)
      ? sql`${column} in (${joined(texts.map(param), ", ")})`
      : sql`(${column} in (${bytesOf(texts)}) or charset(${column}) not like 'utf8%')`,

  // The usual collations ignore case, accents and spaces at the end, and 7 = '7abc' is true.
  exactText: bytes,
  exactlyOneOf: (text, texts, is) => sql`${text} ${is ? "in" : "not in"} (${bytesOf(texts)})`,
  compareText: (column, operator, text) =>
    sql`${isAscii(text) ? column : unicode(column)} ${operator} ${param(text)}`,

  search(column, text, atStart) {
    const pattern = `${atStart ? "" : "%"}${text.replace(/[!%_]/g, "!$&")}%`;
    return sql`lower(${cased(column)}) like lower(${cased(param(pattern))}) escape '!'`;
  },

  number,
  oneOfNumbers: (column, texts, type) =>
    sql`${column} in (${joined(
      texts.map((text) => number(text, type)),
      ", ",
    )})`,
  toNumber,
  spellsNumber: (text) => sql`${cased(text)} regexp ${param(NUMBER_PATTERN)}`,
  spellsDecimal: (text) => sql`(${cased(text)} regexp ${param(DECIMAL_PATTERN)})`,
  magnitudeOf,
  keepsNumber,

  toMoment(text) {
    const local = sql`cast(regexp_substr(${cased(text)}, '^.{10}[T 0-9:.]*') as datetime(6))`;
    const zone = sql`concat(coalesce(replace(regexp_substr(substr(${cased(text)}, 11), '[+-].*'), ':', ''), ''), '00000')`;
    const minutes = sql`if(left(${zone}, 1) = '-', -1, 1) * (substr(${zone}, 2, 2) * 60 + substr(${zone}, 4, 2))`;
    return sql`case when ${cased(text)} regexp ${param(MOMENT_PATTERN)} then ${local} - interval ${minutes} minute end`;
  },
  moment: (value) => sql`cast(${param(value.toISOString().slice(0, -1))} as datetime(3))`,

  bytes: {
    // Alone, a number has this character set too.
    areIn: (column) => sql`charset(concat(${column})) = 'binary'`,
    hex: (column) => sql`lower(hex(${column}))`,
    roughlyOneOf: (column, hexes) =>
      sql`(${mysql.bytes.areIn(column)} and ${column} in (${joined(
        hexes.map((hex) => sql`unhex(${param(hex)})`),
        ", ",
      )}))`,
  },

  json: {
    of: (column) => sql`json_extract(${column}, ${param("$")})`,
    at: (node, key) => sql`json_extract(${node}, ${param(`$.${JSON.stringify(key)}`)})`,
    is: (node, kind) => sql`json_type(${node}) in (${KINDS[kind]})`,
    text: (node) => sql`json_unquote(${node})`,
    // These paths cannot be parameters. A `$` before a bracket or a quote is no placeholder to any builder.
    items: (array, alias) => ({
      from: sql`json_table(${array}, '$[*]' columns (item json path '$')) as ${alias}`,
      item: sql`${alias}.item`,
    }),
  },
};
