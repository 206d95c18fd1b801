import {
  checkFilled,
  type Fields,
  isPlainObject,
  type Part,
  type Target,
  Untranslatable,
} from "../../src/adapter/index.js";
import { innerTypeOf, type Model, pathsOf, type Schema } from "./host.js";
import { documentPlace } from "./places.js";
import { mongoLogic } from "./scalars.js";

/** A filter that stays right when `.or()` or other keys are added to it. Mongoose sends an empty group as `{}`. */
export function filterOf({ base }: Model, part: Part<Fields>): Fields {
  return {
    $and: [typeof part === "boolean" ? { _id: base.trusted(part ? { $exists: true } : { $in: [] }) } : part],
  };
}

const bareSchemas = new WeakMap<Schema, Schema>();

/** `find` will run the setters, and must not run them a second time. */
function withoutSetters(schema: Schema): Schema {
  if (!bareSchemas.has(schema)) {
    const bare = schema.clone();
    // The copy shares the schemas inside it with the original, so their types stay as they are.
    for (const [path, type] of pathsOf(bare)) {
      if (Object.hasOwn(bare.paths, path))
        for (const each of [type, innerTypeOf(type) ?? type]) each.setters = [];
    }
    bareSchemas.set(schema, bare);
  }
  return bareSchemas.get(schema)!;
}

/** Casting changes a filter in place. Spreading keeps the mark of `trusted`. */
function copyOf(filter: unknown): unknown {
  if (Array.isArray(filter)) return filter.map(copyOf);
  if (!isPlainObject(filter)) return filter;
  return {
    ...filter,
    ...Object.fromEntries(Object.entries(filter).map(([key, value]) => [key, copyOf(value)])),
  };
}

function castNative(model: Model, condition: unknown): Fields {
  if (!isPlainObject(condition))
    throw new Untranslatable("is not a filter", "Return one, such as { owner: actor.id }");
  checkFilled(condition);
  try {
    const query = model.find().setOptions({ strictQuery: "throw" });
    return query.cast(
      Object.create(model, { schema: { value: withoutSetters(model.schema) } }) as Model,
      copyOf(condition) as Fields,
    );
  } catch (error) {
    const { name, path } = error as Fields;
    if (name === "StrictModeError")
      throw new Untranslatable(
        `names "${String(path)}", which the schema does not store`,
        "Correct the path",
      );
    throw error;
  }
}

export function targetFor(model: Model): Target<Fields> {
  const { schema, base } = model;
  const host = {
    trusted: (operators: Fields): Fields => base.trusted(operators),
    castId: (text: unknown): unknown => new base.Types.ObjectId(text),
    castDecimal: (text: unknown): unknown => new base.Types.Decimal128(text),
    isCollated: !!schema.options.collation,
  };
  return {
    ...mongoLogic,
    row: documentPlace(host, schema),
    native: (condition) => castNative(model, condition),
  };
}
