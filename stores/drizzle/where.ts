import type { SQL, Table } from "drizzle-orm";
import {
  checkWhereOptions,
  type Sql,
  type Target,
  whereFor,
  type WhereOptions,
} from "../../src/adapter/index.js";
import type { Interaction } from "../../src/index.js";
import { conditionOf } from "./fragments.js";
import { dialectOf, type Schema } from "./schema.js";
import { targetFor } from "./target.js";

/** The options of `drizzleWhere`. One of `relations` that gives undefined, as an empty `or()` does, throws. */
export interface DrizzleWhereOptions extends WhereOptions<SQL | undefined> {
  /** A database that was made with its `schema`, so that paths can lead through its relations. */
  readonly db?: { readonly _: object } | undefined;
}

const targets = new WeakMap<Table, { readonly tables: Schema["schema"]; readonly target: Target<Sql> }>();

function keptTargetFor(table: Table, schema: Schema | undefined): Target<Sql> {
  const known = targets.get(table);
  if (known && known.tables === schema?.schema) return known.target;
  const target = targetFor(schema, dialectOf("drizzleWhere", table), table);
  targets.set(table, { tables: schema?.schema, target });
  return target;
}

/**
 * The rows for which `can` is true, as a Drizzle condition for PostgreSQL, SQLite or MySQL.
 *
 * @example db.select().from(posts).where(and(drizzleWhere(interaction, posts), eq(posts.topic, "news")))
 */
export function drizzleWhere(
  interaction: Interaction | undefined,
  table: Table,
  options: DrizzleWhereOptions = {},
): SQL {
  checkWhereOptions("drizzleWhere", options, ["db"]);
  const target = keptTargetFor(table, options.db?._ as Schema | undefined);
  return conditionOf(whereFor(interaction, target, options));
}
