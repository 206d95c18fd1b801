// What is inside a `Json` column, as far as Prisma's filters can tell it exactly. Equality can be negated. A filter
// for one type cannot: under `NOT` or `every`, Prisma lets each value of another type through.
import {
  columnTypes,
  type Field,
  type Fields,
  isScalar,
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

/** A value inside a column. */
export interface JsonNode {
  readonly schema: PrismaSchema;
  readonly column: string;
  readonly steps: readonly string[];
  readonly blueprint: Field | undefined;
  readonly isInEvery: boolean;
  /** The object that would hold its key is there. */
  readonly isHeld: () => Part<Fields>;
}

const not = (part: Part<Fields>): Part<Fields> => (typeof part === "boolean" ? !part : { NOT: part });

const isPostgres = ({ provider }: PrismaSchema): boolean => provider !== "sqlite" && provider !== "mysql";

function refuse(what: string): never {
  throw new Untranslatable(`is in JSON, where Prisma cannot ${what}`);
}

function refuseUndeclared(): never {
  throw new Untranslatable(
    "is in JSON, where Prisma cannot tell the type of a value",
    "Declare it with a container and a blueprint of its own, with policies: [] to keep it closed",
  );
}

function filter({ schema, column, steps }: JsonNode, operators: Fields): Fields {
  const path = isPostgres(schema) ? steps : ["$", ...steps.map((step) => JSON.stringify(step))].join(".");
  return { [column]: steps.length > 0 ? { path, ...operators } : operators };
}

/** A filter for numbers or for lists. */
function typedFilter(node: JsonNode, operators: Fields): Fields {
  if (node.schema.provider === "sqlite") refuse("compare numbers or look into lists on SQLite");
  if (node.isInEvery) refuse("compare numbers or look into lists for every one of some related rows");
  return filter(node, operators);
}

/** False, and not SQL's null, where there is no value. */
function there(node: JsonNode, test: Part<Fields>): Part<Fields> {
  return all([filter(node, { not: ANY_NULL }), test]);
}

function equalsOne(node: JsonNode, values: readonly unknown[]): Part<Fields> {
  return any(values.map((equals) => filter(node, { equals })));
}

/** Each JSON value whose exact text this is. */
function spellingsOf({ schema }: JsonNode, text: string, withBooleans: boolean): unknown[] {
  return [
    ...(canHold(textTypeOf(schema), text) ? [text] : []),
    ...(canHold(FLOAT, text) ? [+text] : []),
    ...(withBooleans && canHold(BOOLEAN, text) ? [text === "1"] : []),
  ];
}

function scalarAt(
  node: JsonNode,
  type: Scalar<Fields>["type"],
  isOfType: () => Part<Fields>,
  valuesOf: (text: string) => unknown[],
): Scalar<Fields> {
  return {
    type,
    exists: () => there(node, isOfType()),
    oneOf: (texts) => there(node, equalsOne(node, texts.flatMap(valuesOf))),
    noneOf: (texts) => there(node, all([isOfType(), not(equalsOne(node, texts.flatMap(valuesOf)))])),
    compare: (order, bound) => there(node, typedFilter(node, { [order]: type === FLOAT ? +bound : bound })),
  };
}

function scalarsAt(node: JsonNode): Scalar<Fields>[] {
  const { schema, blueprint } = node;
  const search = (text: string, atStart: boolean): Part<Fields> =>
    searchWith(schema, text, (each, options) =>
      filter(node, { [atStart ? "string_starts_with" : "string_contains"]: each, ...options }),
    );

  // What a blueprint declares as a scalar is taken to be one, so no filter has to ask.
  if (blueprint && isScalar(blueprint)) {
    const isBoolean = blueprint.holds === "boolean";
    const byText = scalarAt(
      node,
      isBoolean ? BOOLEAN : textTypeOf(schema),
      () => true,
      (text) => spellingsOf(node, text, isBoolean || blueprint.holds === "any"),
    );
    // A stored `true` is a 1 to memory, whatever the blueprint, and must not get past a deny.
    const noneOf = (texts: readonly string[]): Part<Fields> =>
      there(
        node,
        not(
          equalsOne(
            node,
            texts.flatMap((text) => spellingsOf(node, text, true)),
          ),
        ),
      );
    return isBoolean
      ? [byText]
      : [
          { ...byText, search, noneOf },
          scalarAt(
            node,
            FLOAT,
            () => false,
            () => [],
          ),
        ];
  }
  const asked = (...filters: Fields[]): Part<Fields> =>
    schema.provider === "sqlite" || node.isInEvery
      ? refuseUndeclared()
      : any(filters.map((each) => filter(node, each)));
  return [
    {
      ...scalarAt(
        node,
        textTypeOf(schema),
        () => asked({ string_starts_with: "" }),
        (text) => [text],
      ),
      search,
    },
    scalarAt(
      node,
      FLOAT,
      () => asked({ gte: 0 }, { lt: 0 }),
      (text) => [+text],
    ),
    scalarAt(
      node,
      BOOLEAN,
      () => equalsOne(node, [true, false]),
      (text) => [text === "1"],
    ),
  ];
}

function has(node: JsonNode, given: readonly (string | Date)[], is: boolean): Part<Fields> {
  const values = given.flatMap((text) =>
    text instanceof Date ? refuse("read text as a date") : spellingsOf(node, text, true),
  );
  const hasOne = any(values.map((value) => typedFilter(node, { array_contains: [value] })));
  return there(node, all([typedFilter(node, { array_contains: [] }), is ? hasOne : not(hasOne)]));
}

export function jsonPlace(node: JsonNode): RowPlace<Fields> {
  const { schema, steps, blueprint: own } = node;
  const isObject = (): Part<Fields> =>
    own?.holds === "object" || own?.holds === "dictionary" ? there(node, true) : refuseUndeclared();
  const refuseItems = (): never => refuse("test the items of a list one by one");
  return {
    isNull: () =>
      steps.length === 0
        ? filter(node, { equals: ANY_NULL })
        : all([filter(node, { not: DB_NULL }), filter(node, { equals: JSON_NULL })]),
    isMissing: () => all([node.isHeld(), filter(node, { equals: DB_NULL })]),
    hasValue: () => there(node, true),
    scalars: scalarsAt(node),
    record: {
      idKey: "id",
      exists: isObject,
      inside(key, blueprint, test) {
        // PostgreSQL would take a number for the index of an item.
        const isKey = !isPostgres(schema) || !/^-?\d+$/.test(key) || isObject();
        return all([
          isKey,
          test(jsonPlace({ ...node, steps: [...steps, key], blueprint, isHeld: isObject })),
        ]);
      },
    },
    list: { some: refuseItems, every: refuseItems, has: (values, is) => has(node, values, is) },
  };
}
