// A column of which only its blueprint tells. It may be any of the types that such a field is stored in.
import type { Field } from "../../definition/field.js";
import { DAY, DECIMAL, FLOAT, INT64, isUuid, MOMENT } from "../column-types.js";
import { type Place, type Scalar, Untranslatable } from "../target.js";
import type { Dialect } from "./dialect.js";
import { param, type Sql, sql } from "./fragment.js";
import { jsonPlace } from "./json-places.js";
import { orBytes } from "./or-bytes.js";
import {
  booleanScalar,
  columnPlace,
  dayParam,
  momentScalar,
  numberScalar,
  textScalar,
  truthIn,
} from "./scalars.js";

/** A float of four bytes is read by its shortest digits, and widening it gives others. Whole numbers keep the index. */
function anyNumberScalar(dialect: Dialect, column: Sql): Scalar<Sql> {
  const plain = numberScalar(dialect, column, DECIMAL);
  const byDigits = numberScalar(dialect, dialect.toNumber(dialect.asText(column)), DECIMAL);
  const isWhole = (text: unknown): boolean => !String(text).includes(".");
  const exactText = dialect.exactText(column, false);
  return {
    ...plain,
    oneOf: (texts) =>
      texts.every(isWhole) ? plain.oneOf(texts) : dialect.exactlyOneOf(exactText, texts, true),
    compare: (order, bound) => (isWhole(bound) ? plain : byDigits).compare(order, bound),
  };
}

/** A decimal is kept in a column of text or of exact numbers, and a driver gives text for both. SQLite has no such numbers. */
function decimalScalars(dialect: Dialect, column: Sql): Scalar<Sql>[] {
  if (dialect.name !== "sqlite")
    return [textScalar(dialect, column, { takes: () => dialect.name === "mysql" })];
  const held = (type: string): Sql => sql`(case when typeof(${column}) = '${type}' then ${column} end)`;
  return [
    textScalar(dialect, held("text"), { isText: true }),
    numberScalar(dialect, held("integer"), INT64),
    numberScalar(dialect, held("real"), FLOAT),
  ];
}

function scalarFor(dialect: Dialect, column: Sql, { holds, options }: Field): Scalar<Sql> | undefined {
  const isSqlite = dialect.name === "sqlite";
  if (holds === "boolean") return booleanScalar(column, truthIn(dialect));
  if (holds === "number")
    return isSqlite ? numberScalar(dialect, column, FLOAT) : anyNumberScalar(dialect, column);
  // The driver sends a `Date` in the time zone in which it reads the column.
  if (holds === "date" && !isSqlite) return momentScalar(column, MOMENT, param);
  if (holds === "day" && !isSqlite) return momentScalar(column, DAY, dayParam);
  if (holds !== "text" && holds !== "date" && holds !== "day") return undefined;

  // PostgreSQL raises an error for text that a uuid or an enum cannot hold. An index on text serves the cast too.
  const choices: readonly unknown[] = Array.isArray(options.values) ? options.values : [];
  const takes = (text: string): boolean =>
    dialect.name !== "postgres" || isUuid(text) || choices.includes(text);
  const scalar = textScalar(dialect, column, { takes });
  return holds === "text" && choices.length === 0 ? orBytes(dialect, column, scalar) : scalar;
}

export function declaredPlace(dialect: Dialect, column: Sql, blueprint: Field | undefined): Place<Sql> {
  if (!blueprint) {
    throw new Untranslatable(
      "has no blueprint, without get or set, to tell the type of its column",
      "Add one, with policies: [] to keep it closed",
    );
  }
  const isLinked = (blueprint.kind.partsAre === "item" ? blueprint.parts[0]! : blueprint).kind.name === "ref";
  if (isLinked) throw new Untranslatable("leads into another table");
  if (blueprint.holds === "decimal") return columnPlace(column, decimalScalars(dialect, column));
  const scalar = scalarFor(dialect, column, blueprint);
  return scalar ? columnPlace(column, [scalar]) : jsonPlace(dialect, column);
}
