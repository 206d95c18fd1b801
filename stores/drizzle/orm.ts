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
  Untranslatable,
} from "../../src/adapter/index.js";
import { hasKeysOf } from "../shared/conditions.js";
import type { CurrentRow, Orm, SortKey } from "../shared/orm.js";
import { rowDiffers } from "../shared/sameness.js";
import { isJsonColumn } from "./columns.js";
import { databaseOf, type Db, spelt } from "./database.js";
import { conditionOf, hosted, toDrizzle } from "./fragments.js";
import { Includes } from "./includes.js";
import { columnOf, columnsOf } from "./schema.js";
import { LoadableTable } from "./tables.js";
import { stampFor, toColumns } from "./values.js";
import { violationIn } from "./violations.js";

const { joined, param, sql, sqlLogic } = sqlTarget;

/** Text that changes whenever a column does, to the last digit that JavaScript would not see. */
const FINGERPRINTS: Record<Dialect["name"], (column: Sql) => Sql> = {
  postgres: (column) => sql`coalesce(md5(cast(${column} as text)), '')`,
  mysql: (column) => sql`coalesce(sha2(cast(${column} as binary), 224), '')`,
  sqlite: (column) => sql`quote(${column})`,
};

function sortExpression(
  db: Db,
  table: Table,
  dialect: Dialect,
  { path: [key, ...inside], blueprint }: SortKey,
): Sql {
  const column = columnOf(table, key!);
  if (!column || isJsonColumn(column) !== inside.length > 0)
    throw new Untranslatable("is no column to sort by");
  if (inside.length === 0) return spelt(db, column);
  const node = inside.reduce((above, step) => dialect.json.at(above, step), dialect.json.of(hosted(column)));
  const kind = blueprint?.holds === "number" || blueprint?.holds === "boolean" ? blueprint.holds : "string";
  return sqlTarget.jsonValue(dialect, node, kind);
}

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
  const loadable = new LoadableTable(client, dialect, table, [idKey]);
  const includes = new Includes(client, loadable, given);
  const columnOrders = new Map<string, SQL>();
  const canReturn = dialect.name !== "mysql";
  const isRow = (record: Fields, keys = loadable.primaryKey): Part<Sql> =>
    translate(hasKeysOf(keys, [record]), loadable.target, undefined);

  async function select<Row = Fields>(
    db: Db,
    where: Part<Sql>,
    locks: boolean,
    fields?: object,
  ): Promise<Row | undefined> {
    const query = db.select<Row>(fields).from(table).where(conditionOf(where)).limit(1);
    return (await (locks && dialect.name !== "sqlite" ? query.for("update") : query))[0];
  }

  async function withIncludes(db: Db, row: Fields | undefined): Promise<Fields | undefined> {
    return row && (await includes.addTo(db, [row]))[0];
  }

  function rowAt(db: Db, row: Fields, unchanged: Part<Sql>): CurrentRow {
    const where = conditionOf(sqlLogic.all([isRow(row, [idKey]), unchanged]));
    return {
      differsFrom: (existing, keys) => rowDiffers(row, existing, keys),
      async update(value) {
        const statement = db
          .update(table)
          .set(toColumns(table, dialect, value))
          .where(where);
        if (canReturn) return withIncludes(db, (await statement.returning())[0]);
        if (!hasMatched(await statement)) return undefined;
        // A plain read could give the row as it was when the transaction began.
        return withIncludes(db, await select(db, isRow({ ...row, ...value }, [idKey]), true));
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
    name: getTableName(table),
    defaultId: "id",
    included: includes.included,
    borrowed: includes.borrowed,
    hasColumn: (key) => !!columnOf(table, key),
    stampFor: (key) => stampFor(columnOf(table, key)!),
    orderOf: (key) => {
      const name = `${key.direction} ${key.path[0]}`;
      const made = (): SQL =>
        toDrizzle(
          sql`${sortExpression(client, table, dialect, key)} ${key.direction === "desc" ? "desc" : "asc"}`,
        );
      if (key.path.length > 1) return made();
      return columnOrders.get(name) ?? columnOrders.set(name, made()).get(name);
    },

    async list(db, { where, order, limit, offset }) {
      const page = db
        .select()
        .from(table)
        .where(conditionOf(where))
        .orderBy(...(order as SQL[]));
      return includes.addTo(db, await page.limit(limit).offset(offset));
    },

    count: async (db, where) =>
      (await select<{ total: number }>(db, where, false, { total: count() }))!.total,
    find: async (db, where, forWrite) => withIncludes(db, await select(db, where, forWrite)),

    async insert(db, value) {
      const statement = db.insert(table).values(toColumns(table, dialect, value));
      if (canReturn) return (await withIncludes(db, (await statement.returning())[0]))!;
      const known = { ...value, ...(await statement.$returningId())[0] };
      const row = await select(
        db,
        isRow(known, known[idKey] === undefined ? loadable.primaryKey : [idKey]),
        false,
      );
      if (row) return (await withIncludes(db, row))!;
      throw new TypeError(
        `${getTableName(table)}: MySQL does not tell the id that it made. Use autoincrement() or $defaultFn(), or make it in the model.`,
      );
    },

    locked: (db, record) => rowAt(db, record, true),

    async current(db, where, keys = Object.keys(columnsOf(table))) {
      const columns = [...new Set([idKey, ...keys])].map((key) =>
        FINGERPRINTS[dialect.name](hosted(columnOf(table, key)!)),
      );
      const fingerprint =
        dialect.name === "mysql"
          ? sql`concat_ws(',', ${joined(columns, ", ")})`
          : sql`(${joined(columns, " || ',' || ")})`;
      const found = await select<{ row: Fields; mark: string }>(db, where, true, {
        row: table,
        mark: toDrizzle(fingerprint),
      });
      return found && rowAt(db, found.row, sql`${fingerprint} = ${param(found.mark)}`);
    },

    violationIn: (error, db, written) => violationIn(error, db, dialect, table, written),
  };
}
