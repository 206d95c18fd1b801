// Values in the form that Prisma wants for each type.
import { columnTypes, comparableOf, type Fields, isPlainObject, momentOf } from "../../src/adapter/index.js";
import { Unstorable } from "../common/errors.js";
import type { NumberRoom } from "../common/exact-decimals.js";
import { DB_NULL, JSON_NULL, jsonText } from "./protocol.js";
import { typeOf, valueFor } from "./scalars.js";
import type { PrismaField, PrismaSchema } from "./schema.js";
import type { PrismaTable } from "./tables.js";

/** Prisma makes a `Decimal` a `decimal(65, 30)`. */
const DEFAULT_PLACES = 30;

function scalarFor(schema: PrismaSchema, field: PrismaField, value: unknown): unknown {
  const refuse = (): never => {
    throw new Unstorable(field.name);
  };
  if (field.type === "Json") return typeof value === "string" ? jsonText(value) : value;
  // Prisma would take it for an operation, such as `{ increment: 1 }`.
  if (isPlainObject(value) || Array.isArray(value)) refuse();
  if (field.type === "DateTime") return momentOf(value) ?? refuse();
  // SQLite's text functions stop at a NUL, and libSQL reads the text back only up to it.
  if (schema.provider === "sqlite" && typeof value === "string" && value.includes("\0")) refuse();
  if (field.type === "String")
    return value instanceof Date ? value.toISOString() : typeof value === "number" ? String(value) : value;
  if (field.type === "Decimal" || field.type === "Float") {
    const isNumber = typeof value !== "string" || /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?$/i.test(value);
    return !isNumber ? refuse() : field.type === "Float" ? Number(value) : value;
  }
  if (
    field.type !== "Int" &&
    field.type !== "Boolean" &&
    field.type !== "BigInt" &&
    !schema.enums.has(field.type)
  )
    return value;
  // A decimal may spell a whole number as "12.00".
  const isWhole = field.type.endsWith("Int") && typeof value === "string" && /^-?\d+\.0+$/.test(value);
  const text = isWhole ? value.split(".")[0] : comparableOf(value);
  return typeof text === "string" && columnTypes.canHold(typeOf(schema, field), text)
    ? valueFor(field, text)
    : refuse();
}

function dataFor(schema: PrismaSchema, field: PrismaField, value: unknown): unknown {
  if (value === null)
    return field.isList ? [] : field.type !== "Json" ? null : field.isOptional ? DB_NULL : JSON_NULL;
  return field.isList && Array.isArray(value)
    ? value.map((item) => scalarFor(schema, field, item))
    : scalarFor(schema, field, value);
}

export function roomIn({ provider }: PrismaSchema, { type, nativeType, sizes }: PrismaField): NumberRoom {
  if (type === "Float") return { floatBytes: nativeType === "Real" || nativeType === "Float" ? 4 : 8 };
  if (type !== "Decimal") return {};
  if (provider === "sqlite") return { floatBytes: 8 };
  if (nativeType === undefined) return { places: DEFAULT_PLACES };
  return { places: nativeType === "Money" ? 2 : sizes.length > 0 ? (sizes[1] ?? 0) : undefined };
}

export function toData({ schema, columns }: PrismaTable, value: Fields): Fields {
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, dataFor(schema, columns.get(key)!, each)]),
  );
}
