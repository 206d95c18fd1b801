// What a request asks for, as the same tree that policies become.
import type { ListCondition, ListOperator } from "../../middleware/http/request/list-types.js";
import {
  allOf,
  anyOf,
  comparableOf,
  type Field,
  type Fields,
  type RowCondition,
  type RowTest,
} from "../../src/adapter/index.js";

type Path = readonly string[];

export function hasNoValue(path: Path): RowCondition {
  return anyOf([
    { path, op: "null" },
    { path, op: "missing" },
  ]);
}

/** No row for an id that is no scalar, so that `{ $ne: null }` from a body finds nothing. */
export function isOneOf(key: string, ids: readonly unknown[]): RowCondition {
  const values = ids.map(comparableOf).filter((value) => value !== undefined);
  return values.length > 0 && { path: [key], op: "in", values };
}

/** The rows whose `keys` hold what one of the records holds under `from`. */
export function hasKeysOf(keys: readonly string[], records: readonly Fields[], from = keys): RowCondition {
  if (keys.length === 0) return false;
  if (keys.length === 1)
    return isOneOf(
      keys[0]!,
      records.map((record) => record[from[0]!]),
    );
  return anyOf(records.map((record) => allOf(keys.map((key, at) => isOneOf(key, [record[from[at]!]])))));
}

function scalarTest(path: Path, condition: ListCondition<ListOperator>): RowTest {
  const { op, value } = condition;
  if (op === "contains" || op === "startsWith") return { path, op, text: value };
  if (op !== "gt" && op !== "gte" && op !== "lt" && op !== "lte")
    throw new TypeError(`"${op}" is not an operator of a list.`);
  if (typeof value === "string") return { path, op: "textOrder", order: op, text: value };
  return { path, op, value: typeof value === "boolean" ? Number(value) : value };
}

/** As in `matches`, `ne` holds for a null. On a list of scalars a condition is about some item, and `ne` about all. */
export function filterCondition(
  condition: ListCondition<ListOperator>,
  blueprint: Field | undefined,
): RowCondition {
  const { path, op, value } = condition;
  const isList = blueprint?.holds === "list";
  if (op === "null") return value ? hasNoValue(path) : { path, op: "notNull" };
  if (op !== "eq" && op !== "ne" && op !== "in")
    return isList ? { path, op: "someScalar", test: scalarTest([], condition) } : scalarTest(path, condition);

  const values = (op === "in" ? value : [value]).map(comparableOf).filter((each) => each !== undefined);
  if (op === "ne")
    return values.length > 0 && anyOf([hasNoValue(path), { path, op: isList ? "lacks" : "notIn", values }]);
  return values.length > 0 && { path, op: isList ? "has" : "in", values };
}
