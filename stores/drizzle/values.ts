// Values in the form that each of Drizzle's columns wants.
import { sql, type Table } from "drizzle-orm";
import { decimalDigits, type Dialect, type Fields, momentOf } from "../../src/adapter/index.js";
import { Unstorable } from "../common/errors.js";
import type { NumberRoom } from "../common/exact-decimals.js";
import { type AnyColumn, isJsonColumn, isShortFloat, numberTypeOf, sqlTypeOf } from "./columns.js";
import { columnOf } from "./schema.js";

function dateFor(column: AnyColumn, value: Date, dialect: Dialect): unknown {
  const text = value.toISOString();
  const type = sqlTypeOf(column);
  // The driver would write the day that it is in the server's time zone.
  if (column.columnType === "MySqlDate") return sql`${text.slice(0, 10)}`;
  if (column.dataType !== "string") return value;
  if (type === "date") return text.slice(0, 10);
  return dialect.name === "mysql" && /^(?:datetime|timestamp)$/.test(type)
    ? text.slice(0, -1).replace("T", " ")
    : text;
}

function valueFor(column: AnyColumn, value: unknown, dialect: Dialect, key: string): unknown {
  if (value === null || isJsonColumn(column) || column.dataType === "custom") return value;
  if (column.baseColumn && Array.isArray(value))
    return value.map((item) => valueFor(column.baseColumn!, item, dialect, key));
  if (value instanceof Date) return dateFor(column, value, dialect);
  if (typeof value !== "string" && typeof value !== "number") return value;
  const refuse = (): never => {
    throw new Unstorable(key);
  };
  if (column.dataType === "date") return dateFor(column, momentOf(value) ?? refuse(), dialect);
  // PostgreSQL takes "12.00" for no whole number.
  const whole = /^(-?\d+)(?:\.0+)?$/.exec(String(value))?.[1];
  if (column.dataType === "bigint") return BigInt(whole ?? refuse());
  // MySQL would round a fraction, and SQLite's driver could not read back a whole number that is too large.
  const isInteger = /int|serial/.test(sqlTypeOf(column)) && column.dataType === "number";
  if (isInteger && !Number.isSafeInteger(Number(value))) refuse();
  if (isInteger && whole !== undefined) return Number(whole);
  if (column.columnType.startsWith("SQLiteNumeric") && Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER)
    refuse();
  // SQLite does not always find the float that is nearest to a text.
  const isFloat = dialect.name === "sqlite" && numberTypeOf(column, dialect)?.name === "float";
  if (isFloat && decimalDigits.shortestDecimalOf(value) !== undefined) return Number(value);
  // SQLite's text functions stop at a NUL, and libSQL reads the text back only up to it.
  if (dialect.name === "sqlite" && String(value).includes("\0")) refuse();
  // SQLite's driver would store the number 7 in a text column as "7.0".
  return column.dataType === "string" ? String(value) : value;
}

export function toColumns(table: Table, dialect: Dialect, value: Fields): Fields {
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, valueFor(columnOf(table, key)!, each, dialect, key)]),
  );
}

export function roomIn(column: AnyColumn, dialect: Dialect): NumberRoom {
  if (column.baseColumn) return roomIn(column.baseColumn, dialect);
  const type = column.mapTo ? undefined : numberTypeOf(column, dialect);
  if (!type) return {};
  if (type.name === "integer" || column.dataType === "bigint") return { places: 0 };
  const [size, places = 0] = /\(\d+(?:, ?(\d+))?\)/.exec(column.getSQLType()) ?? [];
  return {
    places: size && dialect.name !== "sqlite" ? Number(places) : undefined,
    floatBytes: type.name !== "float" ? undefined : isShortFloat(column, dialect) ? 4 : 8,
  };
}

export function stampFor(column: AnyColumn): unknown {
  if (column.notNull) return undefined;
  const holdsMoments =
    column.dataType === "date" || /^(?:text|varchar|date|datetime|timestamp)$/.test(sqlTypeOf(column));
  return holdsMoments && !isJsonColumn(column) ? new Date() : undefined;
}
