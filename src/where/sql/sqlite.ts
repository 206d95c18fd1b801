import { TEXT } from "../column-types.js";
import { Untranslatable } from "../target.js";
import { type Dialect, inEitherCase, MAGNITUDE_BIAS } from "./dialect.js";
import { joined, param, type Sql, sql } from "./fragment.js";

/** A statement may have only so many parameters, so a longer list goes as one. */
const MOST_PARAMETERS = 100;

function listOf(texts: readonly string[], as: (value: Sql) => Sql = (value) => value): Sql {
  if (texts.length <= MOST_PARAMETERS) return sql`(${joined(texts.map(param).map(as), ", ")})`;
  return sql`(select ${as(sql`value`)} from json_each(${param(JSON.stringify(texts))}))`;
}

const toNumber = (text: Sql): Sql => sql`cast(${text} as numeric)`;

function magnitudeOf(spelt: Sql): Sql {
  const text = sql`lower(${spelt})`;
  const exponentAt = sql`instr(${text} || 'e', 'e')`;
  const mantissa = sql`trim(substr(${text}, 1, ${exponentAt} - 1), ' +-')`;
  const digits = sql`ltrim(replace(${mantissa}, '.', ''), '0')`;
  const places = sql`length(ltrim(ltrim(${mantissa}, '0123456789'), '.'))`;
  const place = sql`length(${digits}) - ${places} + cast(substr(${text}, ${exponentAt} + 1) as integer)`;
  return sql`coalesce((${String(MAGNITUDE_BIAS)} + ${place}) || nullif(rtrim(${digits}, '0'), ''), '')`;
}

/** As `NUMBER_PATTERN` has it: at most 100 digits on either side of the point. */
const IS_TOO_LONG = `*${"[0-9]".repeat(101)}*`;

const KINDS = {
  null: "'null'",
  string: "'text'",
  number: "'integer', 'real'",
  boolean: "'true', 'false'",
  array: "'array'",
  object: "'object'",
};

export const sqlite: Dialect = {
  name: "sqlite",
  // In double quotes, the name of a column that is not there would be taken for text.
  quote: (name) => `\`${name.replaceAll("`", "``")}\``,
  placeholder: () => "?",
  text: TEXT,
  asText: (column) => sql`cast(${column} as text)`,
  roughlyOneOf: (column, texts) => sql`${column} in ${listOf(texts)}`,
  // A column may be declared NOCASE, and one of numbers takes "07" for 7.
  exactText: (column) => sql`cast(${column} as text) collate binary`,
  exactlyOneOf: (text, texts, is) => sql`${text} ${is ? "in" : "not in"} ${listOf(texts)}`,
  compareText: (column, operator, text) => sql`${column} ${operator} ${param(text)}`,

  // LIKE ignores the case of ASCII letters alone.
  search(column, text, atStart) {
    if (text.includes("\0")) throw new Untranslatable("cannot be searched for a NUL character");
    const pattern = inEitherCase(text, (character) => character.replace(/[*?[]/, "[$&]"));
    return sql`${column} glob ${param(`${atStart ? "" : "*"}${pattern}*`)}`;
  },

  number: (text, type) => (type.name === "float" ? param(+text) : toNumber(param(text))),
  oneOfNumbers: (column, texts, type) =>
    type.name === "float" && texts.length <= MOST_PARAMETERS
      ? sql`${column} in (${joined(texts.map(Number).map(param), ", ")})`
      : sql`${column} in ${listOf(texts, toNumber)}`,
  toNumber,
  spellsNumber: (text) =>
    sql`(${text} not glob '*[^0-9.-]*' and json_valid(${text}) and ${text} not glob ${param(IS_TOO_LONG)})`,
  // Beside a number, text becomes one if all of it spells one. Any other text is above every number.
  spellsDecimal: (text) => sql`(${text} <= cast(9e999 as real))`,
  magnitudeOf,

  // Alone, `strftime` would also take "now", a number, and the 30th of February.
  toMoment: (text) =>
    sql`case when date(substr(${text}, 1, 10), '+0 days') = substr(${text}, 1, 10) then strftime('%Y-%m-%dT%H:%M:%fZ', ${text}) end`,
  moment: (value) => param(value.toISOString()),

  bytes: {
    areIn: (column) => sql`typeof(${column}) = 'blob'`,
    hex: (column) => sql`lower(hex(${column}))`,
    // Blobs sort after all text, and `unhex` is too new.
    roughlyOneOf: (column) => sql`${column} >= x''`,
  },

  json: {
    of: (column) => sql`(case when json_valid(cast(${column} as text)) then cast(${column} as text) end)`,
    at(node, key) {
      if (JSON.stringify(key) !== `"${key}"`)
        throw new Untranslatable("has a key that SQLite cannot name in JSON");
      return sql`(${node} -> ${param(`$."${key}"`)})`;
    },
    is: (node, kind) => sql`json_type(${node}) in (${KINDS[kind]})`,
    text: (node) =>
      sql`(case json_type(${node}) when 'text' then ${node} ->> ${param("$")} else ${node} end)`,
    items: (array, alias) => ({
      // Among the arguments of `json_each`, its own columns, such as `value`, would hide the table's.
      from: sql`(select ${array} as list) as ${alias}_list, json_each(${alias}_list.list) as ${alias}`,
      item: sql`(${alias}_list.list -> ${alias}.fullkey)`,
    }),
  },
};
