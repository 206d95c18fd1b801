import type { Interaction } from "../../api/interaction-types.js";
import { checkArgument } from "../../definition/definition-error.js";
import type { Field } from "../../definition/field.js";
import { type Place, rowPlace, type Target } from "../target.js";
import { checkWhereOptions, whereFor, type WhereOptions } from "../where-for.js";
import { declaredPlace } from "./declared-places.js";
import type { Dialect } from "./dialect.js";
import { DIALECTS } from "./dialects.js";
import { closed, GAP, type Sql, sql, sqlLogic } from "./fragment.js";
import { fromNativeText } from "./native-text.js";

/** SQL text, and the value of each of its placeholders. */
export interface SqlCondition {
  readonly text: string;
  readonly values: unknown[];
}

/** The options of `sqlWhere`. In the text of one of `relations`, write `?`, or count from `$1`. */
export interface SqlWhereOptions extends WhereOptions<{
  readonly text: string;
  readonly values?: readonly unknown[];
}> {
  readonly dialect: "postgres" | "sqlite" | "mysql";
  /** The name or the alias that goes before each column. A dot in it parts a schema from a table. */
  readonly table?: string | undefined;
  /** The placeholder for `values[index]`. By default `$1`, `$2` and so on for PostgreSQL, and else `?`. */
  readonly placeholder?: ((index: number) => string) | undefined;
}

/** The last place of each blueprint's column, since an app names a table the same way each time. */
const columns = /* @__PURE__ */ new WeakMap<
  Field,
  { dialect: Dialect; table: string | undefined; place: Place<Sql> }
>();

function targetFor(dialect: Dialect, table: string | undefined): Target<Sql> {
  const placeOf = (key: string, blueprint: Field | undefined): Place<Sql> => {
    const known = blueprint && columns.get(blueprint);
    if (known?.dialect === dialect && known.table === table) return known.place;
    const name = [...(table?.split(".") ?? []), key].map(dialect.quote).join(".");
    const place = declaredPlace(dialect, sql`${name}`, blueprint);
    columns.set(blueprint!, { dialect, table, place });
    return place;
  };
  const row = rowPlace<Sql>((key, blueprint, test) => test(placeOf(key, blueprint)));
  return { all: sqlLogic.all, any: sqlLogic.any, row, native: fromNativeText };
}

/**
 * The rows for which `can` is true, as SQL for a driver or a query builder. Columns are named by their stored keys,
 * and blueprints tell their types.
 *
 * @example
 * const { text, values } = sqlWhere(Post.interact({ actor, scope: "read" }), { dialect: "postgres" });
 * await pool.query(`select * from posts where ${text}`, values);
 */
export function sqlWhere(interaction: Interaction | undefined, options: SqlWhereOptions): SqlCondition {
  checkWhereOptions("sqlWhere", options, ["dialect", "table", "placeholder"]);
  checkArgument(
    "sqlWhere",
    Object.hasOwn(DIALECTS, options.dialect),
    'the dialect "postgres", "sqlite" or "mysql"',
  );
  const dialect = DIALECTS[options.dialect];
  const { table, placeholder = dialect.placeholder } = options;
  const { text, inserts } = closed(whereFor(interaction, targetFor(dialect, table), options));
  let index = 0;
  return {
    text: text.replaceAll(GAP, () => placeholder(index++)),
    values: inserts.map((insert) => (insert as { value: unknown }).value),
  };
}
