// The queries of `drizzleStore`.
import { count, getTableName, type SQL, type Table } from "drizzle-orm";
import {
  type Dialect,
  type Fields,
  isObject,
  type Part,
  type Sql,
  sqlTarget,
  translate,
} from "../../src/adapter/index.js";
import { hasKeysOf } from "../common/conditions.js";
import type { CurrentRow, Orm } from "../common/orm.js";
import { rowDiffers } from "../common/sameness.js";
import { databaseOf, type Db } from "./database.js";
import { conditionOf, hosted, toDrizzle } from "./fragments.js";
import { Includes } from "./includes.js";
import { columnOf, columnsOf } from "./schema.js";
import { sorterFor } from "./sort.js";
import { LoadableTable } from "./tables.js";
import { roomIn, stampFor, toColumns } from "./values.js";
import { violationIn } from "./violations.js";

const { joined, param, sql, sqlLogic } = sqlTarget;

/** Text that changes whenever one of the columns does, to the last digit that JavaScript would not see. */
const FINGERPRINTS: Record<Dialect["name"], (columns: readonly Sql[]) => Sql> = {
  postgres: (columns) =>
    sql`(${joined(
      columns.map((each) => sql`coalesce(md5(cast(${each} as text)), '')`),
      " || ',' || ",
    )})`,
  mysql: (columns) =>
    sql`concat_ws(',', ${joined(
      columns.map((each) => sql`coalesce(sha2(cast(${each} as binary), 224), '')`),
      ", ",
    )})`,
  sqlite: (columns) =>
    sql`(${joined(
      columns.map((each) => sql`quote(${each})`),
      " || ',' || ",
    )})`,
};

/** mysql2 gives the header first in a list, and counts the rows that matched. */
function hasMatched(result: unknown): boolean {
  const header: unknown = Array.isArray(result) ? result[0] : result;
  return isObject(header) && Number(header.affectedRows ?? header.rowsAffected) > 0;
}

export function drizzleOrm(
  client: Db,
  table: Table,
  dialect: Dialect,
  idKey: string,
  given: Fields,
): Orm<Db, Sql> {
  const name = getTableName(table);
  const loadable = new LoadableTable(client, dialect, table, [idKey]);
  const includes = new Includes(client, loadable, given);
  const canReturn = dialect.name !== "mysql";

  /** Drizzle need not be told what is unique. A write by an id that is not would reach another's row. */
  async function selectOne<Row = Fields>(
    db: Db,
    where: Part<Sql>,
    locks: boolean,
    fields?: object,
  ): Promise<Row | undefined> {
    const query = db.select<Row>(fields).from(table).where(conditionOf(where)).limit(2);
    const [row, twin] = await (locks && dialect.name !== "sqlite" ? query.for("update") : query);
    if (twin)
      throw new TypeError(`${name}: two rows have one "${idKey}". Name a unique key in the option id.`);
    return row;
  }

  async function withIncludes(db: Db, row: Fields | undefined): Promise<Fields | undefined> {
    return row && (await includes.addTo(db, [row]))[0];
  }

  /** For MySQL. With a lock, since a plain read could give the row as it was when the transaction began. */
  async function written(db: Db, known: Fields): Promise<Fields> {
    const keys = loadable.primaryKey.every((key) => known[key] !== undefined) ? loadable.primaryKey : [idKey];
    const isRow = (by: readonly string[]): Part<Sql> =>
      translate(hasKeysOf(by, [known]), loadable.target, undefined);
    const row = await withIncludes(db, await selectOne(db, isRow(keys) || isRow([idKey]), true));
    if (row) return row;
    throw new TypeError(
      `${name}: MySQL does not tell the id that it made. Use autoincrement() or $defaultFn(), or make it in the model.`,
    );
  }

  function rowAt(db: Db, isRow: Part<Sql>, row: Fields, keys?: readonly string[]): CurrentRow {
    const where = conditionOf(isRow);
    return {
      differsFrom: (existing) => rowDiffers(row, existing, keys),
      async update(value) {
        const statement = db
          .update(table)
          .set(toColumns(table, dialect, value))
          .where(where);
        if (canReturn) return withIncludes(db, (await statement.returning())[0]);
        return hasMatched(await statement) ? written(db, { ...row, ...value }) : undefined;
      },
      async remove() {
        const statement = db.delete(table).where(where);
        return canReturn ? (await statement.returning()).length > 0 : hasMatched(await statement);
      },
    };
  }

  return {
    database: databaseOf(client, dialect),
    table: loadable,
    name,
    defaultId: "id",
    included: includes.included,
    borrowed: includes.borrowed,
    hasColumn: (key) => !!columnOf(table, key),
    roomAt: ([key]) => roomIn(columnOf(table, key!)!, dialect),
    stampFor: (key) => stampFor(columnOf(table, key)!),
    orderOf: sorterFor(client, table, dialect),

    async list(db, { where, order, limit, offset }) {
      const rows = db.select().from(table).where(conditionOf(where));
      return includes.addTo(
        db,
        await rows
          .orderBy(...(order as SQL[]))
          .limit(limit)
          .offset(offset),
      );
    },

    count: async (db, where) =>
      (await selectOne<{ total: number }>(db, where, false, { total: count() }))!.total,
    find: async (db, where, forWrite) => withIncludes(db, await selectOne(db, where, forWrite)),

    async insert(db, value) {
      const statement = db.insert(table).values(toColumns(table, dialect, value));
      if (canReturn) return (await withIncludes(db, (await statement.returning())[0]))!;
      return written(db, { ...value, ...(await statement.$returningId())[0] });
    },

    locked: rowAt,

    async current(db, where, keys = Object.keys(columnsOf(table))) {
      const fingerprint = FINGERPRINTS[dialect.name](
        [...new Set([idKey, ...keys])].map((key) => hosted(columnOf(table, key)!)),
      );
      const found = await selectOne<{ row: Fields; mark: string }>(db, where, true, {
        row: table,
        mark: toDrizzle(fingerprint),
      });
      return (
        found && rowAt(db, sqlLogic.all([where, sql`${fingerprint} = ${param(found.mark)}`]), found.row, keys)
      );
    },

    violationIn: (error, db, value) => violationIn(error, db, dialect, table, value),
  };
}
