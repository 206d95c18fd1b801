// Finds the columns behind a broken constraint. Only PostgreSQL always names them.
import { getTableName, type SQL, sql, type Table } from "drizzle-orm";
import type { Dialect, Fields } from "../../src/adapter/index.js";
import { causesOf } from "../common/errors.js";
import type { Violation } from "../common/orm.js";
import { columnsInMessage, namesIn, type SqlError, violationCodeOf } from "../common/sql-errors.js";
import { isJsonColumn } from "./columns.js";
import { columnsOf } from "./schema.js";

/** A database, as far as it can be asked about its constraints. */
interface Catalog {
  select<Row>(fields: object): { from(source: SQL): PromiseLike<Row[]> };
}

/** Drizzle's own error holds the query and its values, which may spell anything, so it is passed over. */
export function sqlErrorIn(error: unknown): SqlError & { readonly detail: string } {
  const causes = causesOf(error).filter(
    (each) => !("params" in each && "query" in each && "cause" in each) && !("issues" in each),
  );
  const textOf = (value: unknown): string =>
    typeof value === "string" || typeof value === "number" ? String(value) : "";
  return {
    codes: causes.flatMap(({ code, errno }) => [textOf(code), textOf(errno)]),
    message: textOf(causes.at(-1)?.message),
    detail: textOf(causes.at(-1)?.detail),
  };
}

/** The name of each column in the database, by its key. With the option `casing` it is worked out. */
function namesByKey(db: Catalog, table: Table): Map<string, string> {
  const { casing } = (db as unknown as { dialect: { casing: { getColumnCasing(column: object): string } } })
    .dialect;
  return new Map(
    Object.entries(columnsOf(table)).map(([key, column]) => [key, casing.getColumnCasing(column)]),
  );
}

async function columnsOfMysqlIndex(db: Catalog, table: Table, message: string): Promise<string[]> {
  const index = /for key '(?:[^']*\.)?([^']*)'$/.exec(message)?.[1] ?? "";
  const rows = await db
    .select<{ name: string }>({ name: sql`column_name` })
    .from(
      sql`information_schema.statistics where table_schema = database() and table_name = ${getTableName(table)} and index_name = ${index}`,
    );
  return rows.map(({ name }) => name);
}

/** The columns of the write whose value names no row. */
async function danglingInSqlite(
  db: Catalog,
  table: Table,
  valuesByName: ReadonlyMap<string, unknown>,
): Promise<string[]> {
  const keys = await db
    .select<{ name: string; parent: string; to: string | null }>({
      name: sql`"from"`,
      parent: sql`"table"`,
      to: sql`coalesce("to", (select name from pragma_table_info("table") where pk = seq + 1))`,
    })
    .from(sql`pragma_foreign_key_list(${getTableName(table)})`);
  const dangling: string[] = [];
  for (const { name, parent, to } of keys) {
    const value = valuesByName.get(name);
    if (value == null || to === null) continue;
    const found = await db
      .select({ found: sql`1` })
      .from(sql`${sql.identifier(parent)} where ${sql.identifier(to)} = ${value} limit 1`);
    if (found.length === 0) dangling.push(name);
  }
  return dangling;
}

const FAILED_CHECK = "4025";

/** MariaDB takes JSON that is 32 deep for none, by a check that has the name of its column. */
function tooDeepInMariaDb(db: Catalog, table: Table, message: string): Violation | undefined {
  const isAtFault = ([key, name]: [string, string]): boolean =>
    isJsonColumn(columnsOf(table)[key]!) &&
    message.startsWith(`CONSTRAINT \`${getTableName(table)}.${name}\``);
  const [key] = [...namesByKey(db, table)].find(isAtFault) ?? [];
  return key === undefined ? undefined : { code: "type", paths: [[key]] };
}

export async function violationIn(
  error: unknown,
  db: Catalog,
  dialect: Dialect,
  table: Table,
  written?: Fields,
): Promise<Violation | undefined> {
  const found = sqlErrorIn(error);
  const code = violationCodeOf(found);
  if (!code)
    return found.codes.includes(FAILED_CHECK) ? tooDeepInMariaDb(db, table, found.message) : undefined;
  const names = namesByKey(db, table);
  let columns = [
    ...columnsInMessage(found.message),
    ...namesIn(/\((.*?)\)=\(/.exec(found.detail)?.[1] ?? ""),
  ];
  if (written && dialect.name === "mysql" && code === "taken")
    columns = await columnsOfMysqlIndex(db, table, found.message);
  if (written && dialect.name === "sqlite" && code === "missing") {
    const values = Object.entries(written).map(
      ([key, value]) =>
        [names.get(key)!, value == null ? null : sql.param(value, columnsOf(table)[key])] as const,
    );
    columns = await danglingInSqlite(db, table, new Map(values));
  }
  return { code, paths: [...names].filter(([, name]) => columns.includes(name)).map(([key]) => [key]) };
}
