import type { SQL, Table } from "drizzle-orm";
import { type Dialect, type Sql, sqlTarget, Untranslatable } from "../../src/adapter/index.js";
import type { SortKey } from "../common/orm.js";
import { isJsonColumn } from "./columns.js";
import { type Db, spelt } from "./database.js";
import { toDrizzle } from "./fragments.js";
import { columnOf } from "./schema.js";

function valueAt(
  db: Db,
  table: Table,
  dialect: Dialect,
  { path: [key, ...inside], blueprint }: SortKey,
): Sql {
  const column = columnOf(table, key!);
  const leadsInside = inside.length > 0;
  if (!column || isJsonColumn(column) !== leadsInside) throw new Untranslatable("is no column to sort by");
  if (!leadsInside) return spelt(db, column);
  const node = inside.reduce(
    (above, step) => dialect.json.at(above, step),
    dialect.json.of(spelt(db, column)),
  );
  const kind = blueprint?.holds === "number" || blueprint?.holds === "boolean" ? blueprint.holds : "string";
  return sqlTarget.jsonValue(dialect, node, kind);
}

/** Gives the function that spells a key of a sort. That of a plain column is made once. */
export function sorterFor(db: Db, table: Table, dialect: Dialect): (key: SortKey) => SQL {
  const known = new Map<string, SQL>();
  return (key) => {
    const direction = key.direction === "desc" ? "desc" : "asc";
    const name = `${direction} ${JSON.stringify(key.path)}`;
    const order =
      known.get(name) ?? toDrizzle(sqlTarget.sql`${valueAt(db, table, dialect, key)} ${direction}`);
    if (key.path.length === 1) known.set(name, order);
    return order;
  };
}
