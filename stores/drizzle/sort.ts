import type { SQL, Table } from "drizzle-orm";
import { type Dialect, type Sql, sqlTarget, Untranslatable } from "../../src/adapter/index.js";
import type { SortKey } from "../common/orm.js";
import { type AnyColumn, isJsonColumn, numberTypeOf } from "./columns.js";
import { type Db, spelt } from "./database.js";
import { toDrizzle } from "./fragments.js";
import { columnOf } from "./schema.js";

const { decimalSort, jsonValue, sql } = sqlTarget;

function orderBy(
  db: Db,
  table: Table,
  dialect: Dialect,
  { path: [key, ...inside], blueprint, direction }: SortKey,
): Sql {
  const column: AnyColumn | undefined = columnOf(table, key!);
  const leadsInside = inside.length > 0;
  if (!column || isJsonColumn(column) !== leadsInside) throw new Untranslatable("is no column to sort by");
  const [whole, holds] = [spelt(db, column), blueprint?.holds];
  if (!leadsInside) {
    if (holds !== "decimal" || numberTypeOf(column, dialect)) return sql`${whole} ${direction}`;
    if (column.mapTo ?? column.mapFrom) throw new Untranslatable("has a custom type that is no number");
    return decimalSort(dialect, dialect.asText(whole), direction);
  }
  const node = inside.reduce((above, step) => dialect.json.at(above, step), dialect.json.of(whole));
  if (holds === "decimal") return decimalSort(dialect, dialect.json.text(node), direction);
  return sql`${jsonValue(dialect, node, holds === "number" || holds === "boolean" ? holds : "string")} ${direction}`;
}

/** Gives the function that spells a key of a sort. That of a plain column is made once. */
export function sorterFor(db: Db, table: Table, dialect: Dialect): (key: SortKey) => SQL {
  const known = new Map<string, SQL>();
  return (key) => {
    const direction = key.direction === "desc" ? "desc" : "asc";
    const name = `${direction} ${key.blueprint?.holds} ${JSON.stringify(key.path)}`;
    const order = known.get(name) ?? toDrizzle(orderBy(db, table, dialect, { ...key, direction }));
    if (key.path.length === 1) known.set(name, order);
    return order;
  };
}
