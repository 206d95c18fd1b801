import { getTableName, type SQL, type Table } from "drizzle-orm";
import { type Fields, isObject } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";
import { readyStore } from "../common/ready-store.js";
import { checkStoreOptions } from "../common/served-models.js";
import type { ReadyStore, ReadyStoreOptions } from "../common/types.js";
import type { Db } from "./database.js";
import { drizzleOrm } from "./orm.js";
import { columnOf, dialectOf, primaryKeyOf } from "./schema.js";

/** The options of `drizzleStore`. */
export interface DrizzleStoreOptions<Of extends Table = Table> extends ReadyStoreOptions<
  keyof Of["_"]["columns"] & string,
  SQL | undefined
> {
  /** The relations to load for refs, as `db.query` takes them. */
  readonly with?: Readonly<Record<string, boolean | object | undefined>> | undefined;
}

/**
 * A store for `guard.resource` on a Drizzle table. It filters by the model's policies, sorts and pages in the
 * database, and runs each write as one unit.
 *
 * @example app.use("/posts", express.json(), guard.resource(Post, drizzleStore(db, posts)));
 */
export function drizzleStore<Database extends { readonly _: object }, Of extends Table>(
  db: Database,
  table: Of,
  options: DrizzleStoreOptions<Of> = {},
): ReadyStore<Of["$inferSelect"], SQL, Omit<Database, "$client" | "batch">> {
  checkStoreOptions("drizzleStore", options, "with");
  if (!isObject(db) || !("session" in db))
    throw new DefinitionError({
      path: "drizzleStore()",
      cause: "it is not given a database",
      fix: "Give it what drizzle() returned",
    });
  const dialect = dialectOf("drizzleStore", table);
  const [idKey, primaryKey] = [options.id ?? "id", primaryKeyOf(table)];
  if (primaryKey.length > 1 && primaryKey.includes(idKey) && !columnOf(table, idKey)!.isUnique) {
    throw new DefinitionError({
      path: `drizzleStore(${getTableName(table)})`,
      cause: `"${idKey}" is only a part of the primary key`,
      fix: "Name a column that is unique by itself in the option id",
    });
  }
  const orm = drizzleOrm(db as unknown as Db, table, dialect, idKey, (options.with ?? {}) as Fields);
  return readyStore("drizzleStore", orm, options) as ReadyStore<Of["$inferSelect"], SQL, never>;
}
