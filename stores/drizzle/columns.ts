// What each of Drizzle's columns holds, and so how it is compared.
import { type Column, Param } from "drizzle-orm";
import {
  type ColumnType,
  columnTypes,
  comparableOf,
  type Dialect,
  type Field,
  type RowPlace,
  type Scalar,
  type Sql,
  sqlTarget,
  Untranslatable,
} from "../../src/adapter/index.js";
import { hosted } from "./fragments.js";

const { canHold, DAY, DECIMAL, FLOAT, integerOf, isUuid, MOMENT, UUID } = columnTypes;
const { booleanScalar, columnPlace, dayParam, momentScalar, numberScalar, param, sql, textScalar } =
  sqlTarget;

/** The members that only some of Drizzle's columns have. */
export type AnyColumn = Column & {
  readonly mode?: string;
  readonly baseColumn?: AnyColumn;
  readonly mapTo?: unknown;
  readonly mapFrom?: unknown;
};

/** Such as `varchar` for `varchar(80)`. */
export function sqlTypeOf(column: Column): string {
  return /^[a-z\d]*/.exec(column.getSQLType().toLowerCase())![0];
}

function momentsIn(column: AnyColumn, expression: Sql, dialect: Dialect): Scalar<Sql> | undefined {
  if (column.columnType === "SQLiteTimestamp") {
    const step = column.mode === "timestamp" ? 1000 : 1;
    return momentScalar(expression, { name: "moment", step }, (value) => param(+value / step));
  }
  if (dialect.name === "sqlite" || column.enumValues) return undefined;
  const type = sqlTypeOf(column);
  if (type === "date") return momentScalar(expression, DAY, dayParam);
  if (!/^(?:timestamp|timestamptz|datetime)$/.test(type)) return undefined;
  // Drizzle reads a column without a zone as UTC, and PostgreSQL drops the Z for one.
  const moment = (value: Date): Sql =>
    dialect.name === "mysql" ? dialect.moment(value) : param(value.toISOString());
  return momentScalar(expression, MOMENT, moment);
}

export function numberTypeOf(column: Column, dialect: Dialect): ColumnType | undefined {
  const type = sqlTypeOf(column);
  if (column.enumValues) return undefined;
  if (/^(?:(?:tiny|small|medium|big)?(?:int|serial)|integer|year)$/.test(type))
    return integerOf(64, dialect.name === "mysql" && /unsigned|serial/.test(column.getSQLType()));
  if (/^(?:real|float|double)$/.test(type)) return FLOAT;
  if (!/^(?:numeric|decimal)$/.test(type)) return undefined;
  return column.dataType === "string" && dialect.name !== "sqlite" ? DECIMAL : FLOAT;
}

/** A float of four bytes. */
export function isShortFloat(column: Column, dialect: Dialect): boolean {
  return sqlTypeOf(column) === (dialect.name === "postgres" ? "real" : "float");
}

function textIn(
  column: Column,
  expression: Sql,
  dialect: Dialect,
  moments: Scalar<Sql> | undefined,
): Scalar<Sql> {
  const type = sqlTypeOf(column);
  const isPostgres = dialect.name === "postgres";
  if (column.columnType.includes("Enum"))
    return textScalar(dialect, expression, { takes: (text) => column.enumValues!.includes(text) });
  if (type === "uuid") return textScalar(dialect, expression, { takes: isUuid, type: UUID });
  if (/^(?:(?:tiny|medium|long|ci)?text|varchar|char)$/.test(type))
    return textScalar(dialect, expression, { isText: true, isPadded: type === "char" });
  return textScalar(dialect, expression, { isPadded: isPostgres, ...(moments && { moments }) });
}

/** A custom type's own functions tell what is stored for a value, but not which stored values read as another. */
function encodedIn(column: AnyColumn, expression: Sql, dialect: Dialect): Scalar<Sql> {
  const refuse = (): never => {
    throw new Untranslatable(
      "has a custom type with toDriver or fromDriver, which can only be tested for equality",
    );
  };
  const encodings = (text: string): unknown[] =>
    [text, ...(canHold(FLOAT, text) ? [+text] : [])].flatMap((value) => {
      try {
        const stored = column.mapToDriverValue(value);
        return comparableOf(column.mapFromDriverValue(stored)) === text ? [stored] : [];
      } catch {
        return [];
      }
    });
  const plain = numberTypeOf(column, dialect);
  const inner = plain
    ? numberScalar(dialect, expression, plain)
    : textIn(column, expression, dialect, undefined);
  const isStored = (stored: unknown): Sql | boolean =>
    typeof stored === "object"
      ? sql`${expression} = ${hosted(new Param(stored))}`
      : canHold(inner.type, String(comparableOf(stored))) && inner.oneOf([String(comparableOf(stored))]);
  return {
    type: dialect.text,
    exists: refuse,
    oneOf: (texts) => sqlTarget.sqlLogic.any(texts.flatMap(encodings).map(isStored)),
    noneOf: refuse,
    compare: refuse,
  };
}

function booleanIn(expression: Sql, dialect: Dialect): Scalar<Sql> {
  const scalar = booleanScalar(expression, sqlTarget.truthIn(dialect));
  // Where a boolean is a number, Drizzle reads all but 1 as false.
  const among = (texts: readonly string[], is: boolean): Sql | boolean =>
    texts.length > 1
      ? is && scalar.exists()
      : (texts[0] === "1") === is
        ? scalar.oneOf(["1"])
        : scalar.noneOf(["1"]);
  return dialect.name === "postgres"
    ? scalar
    : { ...scalar, oneOf: (texts) => among(texts, true), noneOf: (texts) => among(texts, false) };
}

/** Drizzle gives a numeric as text, which has an order in memory only while it is plain and not too long. */
function orderedAsText(scalar: Scalar<Sql>, expression: Sql, dialect: Dialect): Scalar<Sql> {
  const size = sql`abs(${expression})`;
  const isPlain =
    dialect.name === "sqlite"
      ? sql`(${expression} = 0 or (${size} >= 0.000001 and ${size} < 1e21))`
      : dialect.spellsNumber(dialect.asText(expression));
  return {
    ...scalar,
    compare: (order, bound) => sqlTarget.sqlLogic.all([scalar.compare(order, bound), isPlain]),
    asDecimals: scalar.asDecimals ?? (() => [scalar]),
  };
}

function scalarIn(column: AnyColumn, expression: Sql, dialect: Dialect): Scalar<Sql> | undefined {
  if (column.mapTo ?? column.mapFrom) return encodedIn(column, expression, dialect);
  if (column.dataType === "boolean") return booleanIn(expression, dialect);
  const moments = momentsIn(column, expression, dialect);
  if (column.dataType === "date") return moments;
  if (column.columnType === "SQLiteBigInt") return textScalar(dialect, expression, {});
  const number = numberTypeOf(column, dialect);
  // A driver reads a float of four bytes by its shortest digits, which widening it would not give.
  const isShort = isShortFloat(column, dialect);
  if (number)
    return numberScalar(dialect, isShort ? dialect.toNumber(dialect.asText(expression)) : expression, number);
  const isText =
    column.dataType === "string" || /^(?:(?:ci)?text|varchar|char|uuid)$/.test(sqlTypeOf(column));
  return isText ? textIn(column, expression, dialect, moments) : undefined;
}

function arrayPlace(column: AnyColumn, expression: Sql, dialect: Dialect): RowPlace<Sql> {
  const alias = "fieldgate_element";
  const from = sql`unnest(${expression}) as ${alias}(item)`;
  const item = (): RowPlace<Sql> => {
    if (column.baseColumn!.baseColumn) throw new Untranslatable("is an array of arrays");
    return placeOf(column.baseColumn!, sql`${alias}.item`, dialect, undefined, false);
  };
  return {
    ...columnPlace(expression, [], column.notNull),
    list: {
      some: (test) => sqlTarget.someRow(from, true, test(item())),
      every: (test) =>
        sqlTarget.sqlLogic.all([
          sql`${expression} is not null`,
          sqlTarget.everyRow(from, true, test(item())),
        ]),
      // Only an operator on the whole array can use its index. The items still decide.
      has(values, is) {
        const [scalar] = item().scalars;
        if (!is || !/^Pg(?:Text|Varchar|UUID)$/.test(column.baseColumn!.columnType)) return undefined;
        if (!values.every((value) => typeof value === "string")) return undefined;
        const texts = values.filter((text) => canHold(scalar!.type, text));
        const overlaps = sql`${expression} && ${sqlTarget.arrayParam(texts)}`;
        return (
          texts.length > 0 &&
          sqlTarget.sqlLogic.all([overlaps, sqlTarget.someRow(from, true, scalar!.oneOf(texts))])
        );
      },
    },
  };
}

export function isJsonColumn(column: Column): boolean {
  if (column.dataType === "custom") return /^jsonb?$/.test(sqlTypeOf(column));
  // PostgreSQL's points and lines count as JSON to Drizzle, and are none.
  return column.dataType === "json" && column.columnType.includes("Json");
}

/** `expression` is the column as a query names it. */
export function placeOf(
  column: AnyColumn,
  expression: Sql,
  dialect: Dialect,
  blueprint: Field | undefined,
  isRequired = column.notNull,
): RowPlace<Sql> {
  if (column.columnType === "PgArray") return arrayPlace(column, expression, dialect);
  if (isJsonColumn(column)) return sqlTarget.jsonPlace(dialect, expression);
  const scalar = scalarIn(column, expression, dialect);
  if (scalar && blueprint?.holds === "decimal" && /^(?:Pg|SQLite)Numeric$/.test(column.columnType))
    return columnPlace(expression, [orderedAsText(scalar, expression, dialect)], isRequired);
  if (scalar) return columnPlace(expression, [scalar], isRequired);
  if (column.dataType === "custom" && blueprint)
    return sqlTarget.declaredPlace(dialect, expression, blueprint);
  return {
    ...columnPlace(expression, [], isRequired),
    get scalars(): never {
      throw new Untranslatable(
        `is a column of the type ${column.getSQLType()}, which can only be tested for null`,
      );
    },
  };
}
