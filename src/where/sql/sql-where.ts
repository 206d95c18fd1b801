import type { Interaction } from "../../api/interaction-types.js";
import { checkArgument } from "../../definition/definition-error.js";
import { rowPlace, type Target } from "../target.js";
import { checkWhereOptions, whereFor, type WhereOptions } from "../where-for.js";
import { declaredPlace } from "./declared-places.js";
import { DIALECTS } from "./dialects.js";
import { closed, type Sql, sqlLogic } from "./fragment.js";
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
  const nameOf = (key: string): Sql => [[...(table?.split(".") ?? []), key].map(dialect.quote).join(".")];
  const target: Target<Sql> = {
    ...sqlLogic,
    row: rowPlace((key, blueprint, test) => test(declaredPlace(dialect, nameOf(key), blueprint))),
    native: fromNativeText,
  };

  const values: unknown[] = [];
  let text = "";
  for (const chunk of closed(whereFor(interaction, target, options))) {
    text +=
      typeof chunk === "string" ? chunk : placeholder(values.push((chunk as { value: unknown }).value) - 1);
  }
  return { text, values };
}
