// What is inside a `Json` column, as far as Prisma's filters can tell it exactly.
import {
  columnTypes,
  type Fields,
  type Part,
  type RowPlace,
  type Scalar,
  Untranslatable,
} from "../../src/adapter/index.js";
import { ANY_NULL, DB_NULL, JSON_NULL } from "./protocol.js";
import { prismaLogic, searchWith, textTypeOf } from "./scalars.js";
import type { PrismaSchema } from "./schema.js";

const { all, any } = prismaLogic;
const { BOOLEAN, canHold, FLOAT } = columnTypes;

/** For a test that is true or false wherever the value is there. */
const not = (part: Part<Fields>): Part<Fields> => (typeof part === "boolean" ? !part : { NOT: part });

export function jsonPlace(
  schema: PrismaSchema,
  column: string,
  steps: readonly string[],
  isMissing: Part<Fields>,
): RowPlace<Fields> {
  const isPostgres = schema.provider !== "sqlite" && schema.provider !== "mysql";
  const path = isPostgres ? steps : ["$", ...steps.map((step) => JSON.stringify(step))].join(".");
  const filter = (operators: Fields): Fields => ({
    [column]: steps.length > 0 ? { path, ...operators } : operators,
  });
  const hasValue = filter({ not: ANY_NULL });
  const there = (test: Part<Fields>): Part<Fields> => all([hasValue, test]);
  const equalsOne = (values: readonly unknown[]): Part<Fields> =>
    any(values.map((value) => filter({ equals: value })));

  const kinds = {
    text: filter({ string_starts_with: "" }),
    number: filter({ gte: -Number.MAX_VALUE }),
    boolean: equalsOne([true, false]),
    array: filter({ array_contains: [] }),
  };
  const scalar = (
    type: Scalar<Fields>["type"],
    isKind: Part<Fields>,
    valueOf: (text: string) => unknown,
  ): Scalar<Fields> => ({
    type,
    exists: () => there(isKind),
    oneOf: (texts) => there(all([isKind, equalsOne(texts.map(valueOf))])),
    noneOf: (texts) => there(all([isKind, not(equalsOne(texts.map(valueOf)))])),
    compare: (order, bound) => there(filter({ [order]: valueOf(bound as string) })),
  });
  const isObject = (): Part<Fields> => there(not(any(Object.values(kinds))));
  const refuseItems = (): never => {
    throw new Untranslatable("is a list in JSON, whose items Prisma cannot test one by one");
  };

  return {
    isNull: () =>
      steps.length === 0
        ? filter({ equals: ANY_NULL })
        : all([filter({ not: DB_NULL }), filter({ equals: JSON_NULL })]),
    isMissing: () => all([isMissing, filter({ equals: DB_NULL })]),
    hasValue: () => hasValue,
    scalars: [
      {
        ...scalar(textTypeOf(schema), kinds.text, String),
        search: (text, atStart) =>
          searchWith(schema, text, (each, options) =>
            filter({ [atStart ? "string_starts_with" : "string_contains"]: each, ...options }),
          ),
      },
      scalar(FLOAT, kinds.number, Number),
      scalar(BOOLEAN, kinds.boolean, (text) => text === "1"),
    ],
    record: {
      idKey: "id",
      exists: isObject,
      inside(key, _blueprint, test) {
        // PostgreSQL would take it for the index of an item.
        const isSafe = !isPostgres || !/^-?\d+$/.test(key) || isObject();
        return all([isSafe, test(jsonPlace(schema, column, [...steps, key], isObject()))]);
      },
    },
    list: {
      some: refuseItems,
      every: refuseItems,
      has(given, is) {
        if (schema.provider === "sqlite" || given.some((value) => value instanceof Date))
          return refuseItems();
        const values = (given as readonly string[]).flatMap((text) => [
          ...(canHold(textTypeOf(schema), text) ? [text] : []),
          ...(canHold(FLOAT, text) ? [+text] : []),
          ...(canHold(BOOLEAN, text) ? [text === "1"] : []),
        ]);
        const hasOne = any(values.map((value) => filter({ array_contains: [value] })));
        return there(all([kinds.array, is ? hasOne : not(hasOne)]));
      },
    },
  };
}
