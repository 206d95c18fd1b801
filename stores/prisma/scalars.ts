// The tests of each of Prisma's scalar types.
import {
  type ColumnType,
  columnTypes,
  type Fields,
  logicOf,
  type Part,
  type Scalar,
  Untranslatable,
} from "../../src/adapter/index.js";
import type { PrismaField, PrismaSchema } from "./schema.js";

const { BOOLEAN, DAY, FLOAT, INT64, integerOf, MOMENT, TEXT, TEXT_WITHOUT_NUL, UUID } = columnTypes;

export const prismaLogic = logicOf<Fields>((mode, parts) => ({ [mode === "all" ? "AND" : "OR"]: parts }));

const BITS: Readonly<Record<string, number>> = { TinyInt: 8, SmallInt: 16, Int2: 16, MediumInt: 24 };

/** A `Decimal` drops the zeros at its end, so no row reads as "12.50". It takes an exponent where a number would. */
const OWN_TEXTS = [
  /^(?:0|-?[1-9]\d{0,20}(?:\.\d*[1-9])?|-?0\.0{0,5}[1-9](?:\d*[1-9])?)$/,
  /^-?[1-9](?:\.\d*[1-9])?e(?:-[7-9]|-[12]\d|\+2[1-9]|[+-][3-9]\d|[+-][1-9]\d\d)$/,
];
const DECIMAL: ColumnType = { name: "decimal", holds: (text) => OWN_TEXTS.some((form) => form.test(text)) };

export function textTypeOf({ provider }: PrismaSchema): ColumnType {
  return provider === "sqlite" || provider === "mysql" ? TEXT : TEXT_WITHOUT_NUL;
}

export function typeOf(schema: PrismaSchema, { type, nativeType = "" }: PrismaField): ColumnType {
  const members = schema.enums.get(type);
  if (members) return { name: "text", holds: (text) => members.includes(text) };
  if (type === "String" && !/^(?:Inet|Xml|Bit|VarBit)$/.test(nativeType))
    return nativeType === "Uuid" ? UUID : textTypeOf(schema);
  const isUnsigned = nativeType.startsWith("Unsigned");
  if (type === "Int")
    return integerOf(
      schema.provider === "sqlite" ? 53 : (BITS[nativeType.replace("Unsigned", "")] ?? 32),
      isUnsigned,
    );
  if (type === "DateTime" && !/^Time(?:tz)?$/.test(nativeType)) return nativeType === "Date" ? DAY : MOMENT;
  if (type === "Decimal" && schema.provider === "sqlite") return { name: "float", isDecimal: true };
  const plain = { BigInt: INT64, Float: FLOAT, Decimal: DECIMAL, Boolean: BOOLEAN }[type];
  if (plain) return plain;
  throw new Untranslatable(`is of the type ${nativeType || type}, which can only be tested for null`);
}

/** A column's own text, or a moment, as Prisma takes it. */
export function valueFor({ type }: PrismaField, value: string | Date): unknown {
  if (value instanceof Date) return value;
  if (type === "Int" || type === "Float") return Number(value);
  return type === "BigInt" ? BigInt(value) : type === "Boolean" ? value === "1" : value;
}

/** SQLite ignores the case of ASCII letters alone, so each other letter doubles the spellings to try. */
const MOST_SPELLINGS = 64;

function spellingsOf(text: string): string[] {
  if (/[%_\0]/.test(text)) throw new Untranslatable("cannot be searched for % or _ through Prisma on SQLite");
  return Array.from(text).reduce(
    (starts, character) => {
      const cases = /\p{ASCII}/u.test(character)
        ? [character]
        : [character, character.toLowerCase(), character.toUpperCase()];
      const longer = starts.flatMap((start) => [...new Set(cases)].map((each) => start + each));
      if (longer.length > MOST_SPELLINGS)
        throw new Untranslatable("cannot be searched for so many letters beyond ASCII");
      return longer;
    },
    [""],
  );
}

/** Prisma puts the text into a LIKE pattern as it is. `test` makes the filter for one spelling. */
export function searchWith(
  { provider }: PrismaSchema,
  text: string,
  test: (text: string, options: Fields) => Fields,
): Part<Fields> {
  if (provider === "sqlite") return prismaLogic.any(spellingsOf(text).map((each) => test(each, {})));
  return test(text.replace(/[\\%_]/g, "\\$&"), provider === "mysql" ? {} : { mode: "insensitive" });
}

/** `every` takes SQL's null for a pass, so a test inside it must rule null out. */
export function scalarOf(schema: PrismaSchema, field: PrismaField, isInEvery: boolean): Scalar<Fields> {
  const { name, isOptional } = field;
  const type = typeOf(schema, field);
  const exists = (): Part<Fields> => !isOptional || { [name]: { not: null } };
  const filter = (operators: Fields): Fields => ({
    [name]: isOptional && isInEvery ? { ...operators, not: null } : operators,
  });
  const among = (texts: readonly string[], is: boolean): Part<Fields> => {
    const values = texts.map((text) => valueFor(field, text));
    if (is && values.length === 1) return filter({ equals: values[0] });
    if (type !== BOOLEAN) return filter({ [is ? "in" : "notIn"]: values });
    return values.length > 1 ? is && exists() : filter({ equals: !values[0] });
  };
  const scalar: Scalar<Fields> = {
    type,
    exists,
    oneOf: (texts) => among(texts, true),
    noneOf: (texts) => among(texts, false),
    compare(order, bound) {
      if (schema.enums.has(field.type)) throw new Untranslatable("is an enum, which has no order in Prisma");
      return filter({ [order]: valueFor(field, bound) });
    },
    ...(type === textTypeOf(schema) && {
      search: (text, atStart) =>
        searchWith(schema, text, (each, options) =>
          filter({ [atStart ? "startsWith" : "contains"]: each, ...options }),
        ),
    }),
  };
  return type === DECIMAL ? { ...scalar, asDecimals: () => [scalar] } : scalar;
}
