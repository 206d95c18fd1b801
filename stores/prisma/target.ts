// A Prisma model, as the walk over a row condition sees it.
import {
  checkFilled,
  columnTypes,
  type Field,
  type Fields,
  isPlainObject,
  keepingPlaces,
  momentOf,
  type Part,
  type RowPlace,
  rowPlace,
  type Scalar,
  suggest,
  type Target,
  Untranslatable,
} from "../../src/adapter/index.js";
import { jsonPlace } from "./json.js";
import { prismaLogic, scalarOf, typeOf, valueFor } from "./scalars.js";
import type { PrismaField, PrismaModel, PrismaSchema } from "./schema.js";

const { all, any } = prismaLogic;

/** Prisma drops `{}` from an `OR`, and reads an empty group as every row. An empty list it gets right. */
function spelt(model: PrismaModel, part: Part<Fields>): Fields {
  if (typeof part !== "boolean") return part;
  return { [model.primaryKey[0]!]: { [part ? "notIn" : "in"]: [] } };
}

/** A `where` that stays right beside other keys, and inside any `AND` or `OR`. */
export function whereInput(model: PrismaModel, part: Part<Fields>): Fields {
  const where = spelt(model, part);
  return Array.isArray(where.AND) && Object.keys(where).length === 1 ? where : { AND: [where] };
}

/** Prisma reads a list that is null as an empty one. */
function scalarListPlace(schema: PrismaSchema, field: PrismaField): RowPlace<Fields> {
  const { name } = field;
  const refuse = (): never => {
    throw new Untranslatable("is a list of scalars, which Prisma can only test for a value", "Use has");
  };
  const among = (held: readonly (string | Date)[], is: boolean): Part<Fields> => {
    if (held.length === 0) return !is;
    const [isNull, hasOne] = [
      { [name]: { equals: null } },
      { [name]: { hasSome: held.map((value) => valueFor(field, value)) } },
    ];
    return is ? all([{ NOT: isNull }, hasOne]) : any([isNull, { NOT: hasOne }]);
  };
  const has = (given: readonly (string | Date)[], is: boolean): Part<Fields> => {
    const type = typeOf(schema, field);
    if (type.name === "moment" ? type.step !== 1 : given.some((value) => value instanceof Date)) refuse();
    const held =
      type.name === "moment"
        ? given.flatMap((value) => momentOf(value) ?? [])
        : (given as string[]).filter((text) => columnTypes.canHold(type, text));
    return among(held, is);
  };
  return {
    isNull: () => false,
    isMissing: () => false,
    hasValue: () => true,
    scalars: [],
    list: { some: refuse, every: refuse, has, ...(field.type === "Decimal" && { hasDecimal: among }) },
  };
}

function relationPlace(
  schema: PrismaSchema,
  { name, type, isList, isOptional }: PrismaField,
  isInEvery: boolean,
): RowPlace<Fields> {
  const model = schema.models.get(type)!;
  const row = modelPlace(schema, model, isInEvery);
  const place = { isMissing: () => false, scalars: [] };
  const filter = (operator: string, part: Part<Fields>): Fields => ({
    [name]: { [operator]: spelt(model, part) },
  });
  const some = (operator: "some" | "is", part: Part<Fields>): Part<Fields> =>
    part !== false && filter(operator, part);
  if (isList) {
    const every = (part: Part<Fields>): Part<Fields> => part === true || filter("every", part);
    return {
      ...place,
      isNull: () => false,
      hasValue: () => true,
      list: {
        some: (test) => some("some", test(row)),
        every: (test) => every(test(modelPlace(schema, model, true))),
      },
    };
  }
  const exists = (): Part<Fields> => !isOptional || { [name]: { isNot: null } };
  return {
    ...place,
    isNull: () => isOptional && { [name]: { is: null } },
    hasValue: exists,
    record: {
      exists,
      idKey: row.record!.idKey,
      inside: (key, blueprint, test) => some("is", row.record!.inside(key, blueprint, test)),
    },
  };
}

function fieldPlace(
  schema: PrismaSchema,
  field: PrismaField,
  blueprint: Field | undefined,
  isInEvery: boolean,
): RowPlace<Fields> {
  const { name, type, isList, isOptional } = field;
  if (schema.models.has(type)) return relationPlace(schema, field, isInEvery);
  if (isList) return scalarListPlace(schema, field);
  if (type === "Json")
    return jsonPlace({ schema, column: name, steps: [], blueprint, isInEvery, isHeld: () => false });
  let scalars: Scalar<Fields>[] | undefined;
  return {
    isNull: () => isOptional && { [name]: null },
    isMissing: () => false,
    hasValue: () => !isOptional || { [name]: { not: null } },
    // Not before it is asked for, since a type without one can still be null.
    get scalars() {
      return (scalars ??= [scalarOf(schema, field, isInEvery)]);
    },
  };
}

function modelPlace(
  schema: PrismaSchema,
  { name, fields }: PrismaModel,
  isInEvery: boolean,
): RowPlace<Fields> {
  const inside = keepingPlaces<Fields>((key, blueprint) => {
    const field = fields.get(key);
    if (field) return fieldPlace(schema, field, blueprint, isInEvery);
    throw new Untranslatable(`leads nowhere: ${name} has no field "${key}"`, suggest(key, fields.keys()));
  });
  return rowPlace(inside, fields.has("id") ? "id" : undefined);
}

const targets = new WeakMap<PrismaModel, Target<Fields>>();

export function targetFor(schema: PrismaSchema, model: PrismaModel): Target<Fields> {
  if (!targets.has(model)) targets.set(model, makeTarget(schema, model));
  return targets.get(model)!;
}

function makeTarget(schema: PrismaSchema, model: PrismaModel): Target<Fields> {
  return {
    ...prismaLogic,
    row: modelPlace(schema, model, false),
    native(condition) {
      if (!isPlainObject(condition))
        throw new Untranslatable("is not a where object", "Return one, such as { ownerId: actor.id }");
      checkFilled(condition);
      return condition;
    },
  };
}
