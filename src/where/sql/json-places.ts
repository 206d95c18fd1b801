// What is inside a JSON column. Each value is asked for its type first, as memory does, so no cast can fail.
import { FLOAT } from "../column-types.js";
import type { Part, Place } from "../target.js";
import type { Dialect, JsonKind } from "./dialect.js";
import { everyRow, param, someRow, type Sql, sql, sqlLogic } from "./fragment.js";
import { booleanScalar, numberScalar, textScalar } from "./scalars.js";

const { all, any } = sqlLogic;

/** The text or the number at a node, or null where something else is there. */
export function jsonValue(dialect: Dialect, node: Sql, kind: "string" | "number" | "boolean"): Sql {
  const text = dialect.json.text(node);
  return sql`(case when ${dialect.json.is(node, kind)} then ${kind === "number" ? dialect.toNumber(text) : text} end)`;
}

/** `depth` keeps the aliases of nested lists apart. */
function nodePlace(dialect: Dialect, node: Sql, depth: number, isMissing: Part<Sql>): Place<Sql> {
  const { json } = dialect;
  const is = (kind: JsonKind): Sql => json.is(node, kind);
  const items = (): [from: Sql, item: Place<Sql>] => {
    const { from, item } = json.items(
      sql`(case when ${is("array")} then ${node} end)`,
      `fieldgate_item_${depth}`,
    );
    return [from, nodePlace(dialect, item, depth + 1, false)];
  };
  return {
    isNull: () => is("null"),
    isMissing: () => isMissing,
    hasValue: () => sql`not (${is("null")})`,
    scalars: [
      textScalar(dialect, jsonValue(dialect, node, "string"), { isText: true }),
      numberScalar(dialect, jsonValue(dialect, node, "number"), FLOAT, true),
      booleanScalar(jsonValue(dialect, node, "boolean"), (value) => param(String(value))),
    ],
    record: {
      idKey: "id",
      exists: () => is("object"),
      inside(key, _blueprint, test) {
        const part = json.at(node, key);
        return test(nodePlace(dialect, part, depth, all([is("object"), sql`${part} is null`])));
      },
    },
    list: {
      some(test) {
        const [from, item] = items();
        return someRow(from, true, test(item));
      },
      every(test) {
        const [from, item] = items();
        return all([is("array"), everyRow(from, true, test(item))]);
      },
    },
  };
}

/** A driver gives null for SQL's null and for JSON's. */
export function jsonPlace(dialect: Dialect, column: Sql): Place<Sql> {
  const place = nodePlace(dialect, dialect.json.of(column), 0, false);
  return { ...place, isNull: () => any([sql`${column} is null`, place.isNull()]) };
}
