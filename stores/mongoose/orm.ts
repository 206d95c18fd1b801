// The queries of `mongooseStore`. Writes go through documents, so that the schema's validators and hooks run.
import {
  type Fields,
  isObject,
  isPlainObject,
  type Part,
  plainCopy,
  type Reads,
  toList,
  Untranslatable,
} from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";
import type { CurrentRow, Orm, SortKey, Violation } from "../shared/orm.js";
import { applyValue } from "./apply-changes.js";
import { type Document, type Model, type Query, storedKeyOf, typeAt } from "./host.js";
import { MongooseTable } from "./tables.js";
import { filterOf } from "./target.js";
import { hasChanged, unchangedExpression } from "./unchanged.js";

/** The paths that the option `populate` loads with nothing left out. */
function includedBy(populate: unknown): Reads {
  const entries = toList(populate ?? []).flatMap((each): [string, Reads][] => {
    const {
      path,
      populate: inner,
      match,
      options,
      perDocumentLimit,
    } = isPlainObject(each) ? each : { path: each };
    return (match ?? options ?? perDocumentLimit)
      ? []
      : String(path)
          .split(" ")
          .map((name) => [name, includedBy(inner)]);
  });
  return new Map(entries);
}

/** Mongoose's own validators refuse a value as a column would. One that misses a value is the server's mistake. */
function violationIn(error: unknown): Violation | undefined {
  if (!isObject(error)) return undefined;
  const { code, keyPattern, name, errors } =
    isObject(error.cause) && !("issues" in error) ? error.cause : error;
  const pathsIn = (keys: unknown): string[][] => Object.keys(keys ?? {}).map((key) => key.split("."));
  if (code === 11_000) return { code: "taken", paths: pathsIn(keyPattern) };
  if (name !== "ValidationError" || !isObject(errors)) return undefined;
  const isMissing = (each: unknown): boolean =>
    isObject(each) && each.kind === "required" && each.value === undefined;
  return Object.values(errors).some(isMissing) ? undefined : { code: "type", paths: pathsIn(errors) };
}

export function mongooseOrm(model: Model, populate: unknown): Orm<Model, Fields> {
  const table = MongooseTable.of(model);
  const { schema } = model;
  const populated = <Result>(query: Query<Result>): Query<Result> =>
    populate ? query.populate(populate) : query;
  const storedKeys = (names: readonly string[]): string[] =>
    names.map((name) => storedKeyOf(schema, name).split(".")[0]!);

  function sortPathOf({ path }: SortKey): string {
    const dotted = storedKeyOf(schema, path.join("."));
    const isStored = path.some((_, at) => schema.path(storedKeyOf(schema, path.slice(0, at + 1).join("."))));
    if (!isStored) throw new Untranslatable("is no stored path to sort by");
    return dotted;
  }

  /** As a `get` would give it, since a saved document also holds what has `select: false`. */
  async function loadAgain({ _id }: Document): Promise<Fields | undefined> {
    return (await populated(model.findOne({ _id }))) ?? undefined;
  }

  function rowAt(stored: Fields, guarded: readonly string[] | undefined): CurrentRow {
    // Hydrating takes over the objects that it is given.
    const document = model.hydrate(plainCopy(stored) as Fields);
    const keys = guarded
      ? storedKeys(guarded)
      : Object.keys({ ...stored, ...(plainCopy(document) as Fields) });
    const guard = (more: readonly string[]): void => {
      document.$where = {
        $expr: model.base.trusted(unchangedExpression(stored, [...new Set([...keys, ...more])])),
      };
    };
    return {
      differsFrom(existing) {
        const [loaded, now] = [plainCopy(existing), plainCopy(document)] as [Fields, Fields];
        const wasLoaded = (path: string): boolean =>
          existing.$__ ? (existing as Document).isSelected(path) : !table.everything.includes(`+${path}`);
        return keys.some((key) => hasChanged(loaded[key], now[key], stored[key], key, wasLoaded));
      },
      async update(value, collision) {
        applyValue(document, value, collision);
        // Saving also writes the defaults that the stored document lacks.
        guard(storedKeys(Object.values(document.$getChanges()).flatMap((paths) => Object.keys(paths))));
        try {
          await document.save();
        } catch (error) {
          if (/^(?:DocumentNotFound|Version)Error$/.test((error as Error).name)) return undefined;
          throw error;
        }
        return loadAgain(document);
      },
      async remove() {
        guard([]);
        return (await document.deleteOne()).deletedCount !== 0;
      },
    };
  }

  const find = (where: Part<Fields>): Query<Document | null> => model.findOne(filterOf(model, where));

  if (
    populate !== undefined &&
    ![populate].flat().every((each) => typeof each === "string" || isPlainObject(each))
  )
    throw new DefinitionError({
      path: "mongooseStore()",
      cause: '"populate" is not valid',
      fix: "Give it what populate() takes",
    });

  return {
    database: {
      client: model,
      spareConnections: Infinity,
      transaction: undefined,
      abortsOnError: false,
      isTransient: () => false,
    },
    table,
    name: model.modelName,
    defaultId: "_id",
    included: includedBy(populate),
    borrowed: [],
    tableOf: (record) =>
      record.$__ && "modelName" in record.constructor
        ? MongooseTable.of(record.constructor as unknown as Model)
        : undefined,
    hasColumn: (key) =>
      schema.options.strict === false ||
      !!typeAt(schema, key) ||
      Object.hasOwn(schema.nested, key) ||
      Object.hasOwn(schema.virtuals, key),
    stampFor: (key) => (typeAt(schema, key)?.instance === "Date" ? new Date() : undefined),
    orderOf: (key) => ({ [sortPathOf(key)]: key.direction === "desc" ? -1 : 1 }),

    async list(_db, { where, order, limit, offset }) {
      const keys = Object.assign({}, ...order) as Fields;
      return populated(model.find(filterOf(model, where)).sort(keys).skip(offset).limit(limit));
    },

    count: async (_db, where) => model.countDocuments(filterOf(model, where)),
    find: async (_db, where, forWrite) =>
      (await populated(find(where).select(forWrite ? table.everything : []))) ?? undefined,

    async insert(_db, value) {
      const document = new model(value);
      await document.save();
      return (await loadAgain(document)) ?? document;
    },

    async current(_db, where, keys) {
      const stored = await find(where).select(table.everything).lean();
      return stored ? rowAt(stored, keys) : undefined;
    },

    violationIn: async (error) => violationIn(error),
  };
}
