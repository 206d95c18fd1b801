// The part of a Drizzle database that the store uses, in all three dialects, and what each driver can do.
import { type Column, SQL, type Table } from "drizzle-orm";
import { type Dialect, type Fields, isObject, type Sql, sqlTarget } from "../../src/adapter/index.js";
import type { Database } from "../common/orm.js";
import { isTransientSqlError } from "../common/sql-errors.js";
import { kindOf, type Schema } from "./schema.js";
import { sqlErrorIn } from "./violations.js";

interface Select<Row> extends PromiseLike<Row[]> {
  innerJoin(table: Table, on: SQL): Select<Row>;
  where(condition: SQL): Select<Row>;
  orderBy(...keys: SQL[]): Select<Row>;
  limit(count: number): Select<Row>;
  offset(count: number): Select<Row>;
  for(strength: "update" | "no key update"): Select<Row>;
}

/** MySQL has no `returning`. It gives a header, in its driver's own form. */
export interface Statement extends PromiseLike<unknown> {
  returning(): PromiseLike<Fields[]>;
  $returningId(): PromiseLike<Fields[]>;
}

export interface Db {
  readonly _: Schema;
  readonly dialect: {
    readonly casing: { getColumnCasing(column: Column): string };
    sqlToQuery(fragment: SQL): { readonly sql: string };
  };
  readonly query: Record<string, { findMany(config: object): PromiseLike<Fields[]> }>;
  select<Row = Fields>(fields?: object): { from(source: Table | SQL): Select<Row> };
  insert(table: Table): { values(value: Fields): Statement };
  update(table: Table): { set(value: Fields): { where(condition: SQL): Statement } };
  delete(table: Table): { where(condition: SQL): Statement };
  transaction(run: (tx: Db) => Promise<void>, config?: object): PromiseLike<unknown>;
}

/** A column's name as text. Drizzle takes far longer over a column, and the store's queries give no table an alias. */
export function spelt({ dialect }: Db, column: Column): Sql {
  return sqlTarget.sql`${dialect.sqlToQuery(new SQL([column])).sql}`;
}

/** Drivers that have no transaction which can wait for a hook. */
const WITHOUT_TRANSACTIONS = /NeonHttp|XataHttp|D1|Remote|Prisma/;

const USUAL_POOL_SIZE = 10;

/** Undefined for a single connection, on which a transaction would take in the queries of other requests. */
function poolSizeOf(client: unknown): number | undefined {
  const own = Object(client) as Fields;
  const sizeIn = (settings: unknown, key: string): number =>
    (isObject(settings) && Number(settings[key])) || USUAL_POOL_SIZE;
  const [isPgPool, isPostgresJs, isMysqlPool] = [
    "totalCount" in own,
    typeof client === "function",
    "getConnection" in own,
  ];
  if (isPgPool || isPostgresJs) return sizeIn(own.options, "max");
  // The pool of mysql2/promise wraps the plain one.
  if (isMysqlPool) return sizeIn(isObject(own.pool) ? own.pool.config : own.config, "connectionLimit");
  const [isPgClient, isMysqlConnection] = ["connectionParameters" in own, "threadId" in own];
  return isPgClient || isMysqlConnection ? undefined : USUAL_POOL_SIZE;
}

export function databaseOf(db: Db, dialect: Dialect): Database<Db> {
  const { $client, resultKind, rollback, session } = db as unknown as Fields;
  const driver = kindOf(session as object);
  const connections = dialect.name === "sqlite" || driver.includes("Pglite") ? 1 : poolSizeOf($client);
  // A `db` that is a transaction already is the app's to commit.
  const hasOwn =
    !rollback && resultKind !== "sync" && !WITHOUT_TRANSACTIONS.test(driver) && connections !== undefined;
  return {
    client: db,
    pool: ($client as object | undefined) ?? db,
    judgesOnly: hasOwn || rollback ? "before the commit" : "on the value",
    spareConnections: (connections ?? 1) - 1,
    transaction: hasOwn ? (run) => db.transaction(run) : undefined,
    abortsOnError: dialect.name === "postgres",
    isTooLarge: (error) => sqlErrorIn(error).message.includes("too many SQL variables"),
    // In the app's own transaction the statement cannot be tried again: the whole has been rolled back.
    isTransient: (error) => !rollback && isTransientSqlError(sqlErrorIn(error)),
  };
}
