// The queries of `mongooseStore`. Writes go through documents, so that the schema's validators and hooks run.
import {
  type Fields,
  FOR_RELATIONS,
  isPlainObject,
  type Part,
  plainCopy,
  type Reads,
  toList,
  Untranslatable,
} from "../../src/adapter/index.js";
import type { NumberRoom } from "../common/exact-decimals.js";
import type { Admission, CurrentRow, Orm, SortKey } from "../common/orm.js";
import { applyValue } from "./document-edits.js";
import {
  type Connection,
  type Document,
  type Model,
  type Query,
  storedKeyOf,
  takesKey,
  typeAt,
  typeBelow,
} from "./host.js";
import { MongooseTable } from "./tables.js";
import { filterOf } from "./target.js";
import { hasChangedSince, unchangedExpression } from "./unchanged.js";
import { withBuffers } from "./values.js";
import { checkCast, checkKeys, checkPaths, violationIn } from "./violations.js";

/** Mongoose's types of number. A Decimal128 refuses by itself what it would have to round. */
const ROOMS: Readonly<Record<string, NumberRoom>> = {
  Number: { floatBytes: 8 },
  Double: { floatBytes: 8 },
  Int32: { places: 0 },
  BigInt: { places: 0 },
  Decimal128: {},
};

/** The paths that the option `populate` loads with nothing left out. */
function includedBy(populate: unknown): Reads {
  const entries = toList(populate ?? []).flatMap((each): [string, Reads][] => {
    const given = isPlainObject(each) ? each : { path: each };
    if (given.match ?? given.options ?? given.perDocumentLimit) return [];
    return String(given.path)
      .split(" ")
      .map((name) => [name, includedBy(given.populate)]);
  });
  return new Map(entries);
}

export function mongooseOrm(model: Model, populate: unknown): Orm<Connection, Fields> {
  const table = MongooseTable.of(model);
  const { schema } = model;
  const populated = <Result>(query: Query<Result>): Query<Result> =>
    populate ? query.populate(populate) : query;
  const findOne = (where: Part<Fields>): Query<Document | null> => model.findOne(filterOf(model, where));
  const topKeysOf = (paths: readonly string[]): string[] =>
    paths.map((path) => storedKeyOf(schema, path).split(".")[0]!);
  // Hydrating takes over the objects that it is given.
  const documentOf = (source: Fields): Document => model.hydrate(plainCopy(source) as Fields);

  const instanceAt = (path: readonly string[]): string =>
    [schema, ...Object.values(schema.discriminators ?? {})]
      .map((each) => typeBelow(each, storedKeyOf(each, path.join(".")).split(".")))
      .find(Boolean)?.instance ?? "Mixed";

  function sortPathOf({ path, blueprint }: SortKey): string {
    const isStored = path.some((_, at) => schema.path(storedKeyOf(schema, path.slice(0, at + 1).join("."))));
    if (!isStored) throw new Untranslatable("is no stored path to sort by");
    if (blueprint?.holds === "decimal" && !Object.hasOwn(ROOMS, instanceAt(path)))
      throw new Untranslatable("may be text, which MongoDB cannot sort by its value");
    return storedKeyOf(schema, path.join("."));
  }

  /** A save cannot be undone, so `only` is judged before it, on a copy that is loaded as a stored one would be. */
  async function admit(document: Document, { reads, check }: Admission): Promise<void> {
    const shown = documentOf(document);
    const [whole] = await table.loadLinks(model.db, [documentOf(document)], reads);
    if (populate) await shown.populate(populate);
    const loaded = Object.fromEntries([...reads.keys()].map((key) => [key, whole![key]]));
    await check(Object.assign(shown, { [FOR_RELATIONS]: () => loaded }));
  }

  /** Gives the document as a get would, without what has `select: false`; or as it is, if a query hook hides it. */
  async function save(document: Document, admission: Admission | undefined): Promise<Fields> {
    // First, so that `only` sees what the hooks of validation derive. An old fault elsewhere must not stop a patch.
    if (schema.options.validateBeforeSave !== false)
      await document.validate({ validateModifiedOnly: !document.isNew });
    if (admission) await admit(document, admission);
    await document.save({ validateBeforeSave: false });
    return (await populated(model.findOne({ _id: document._id }))) ?? document;
  }

  /** `stored` is the row as MongoDB has it. Without `guarded`, all of it must stay as it is. */
  function rowAt(stored: Fields, document: Document, guarded: readonly string[] | undefined): CurrentRow {
    const keys = guarded
      ? topKeysOf(guarded)
      : Object.keys({ ...stored, ...(plainCopy(document) as Fields) });
    const guard = (more: readonly string[]): void => {
      document.$where = {
        $expr: model.base.trusted(unchangedExpression(stored, [...new Set([...keys, ...more])])),
      };
    };
    return {
      differsFrom: (existing) => hasChangedSince(existing, document, stored, keys),
      async update(value, collision, admission) {
        checkKeys(value);
        checkPaths(document, value);
        const faults = { ...document.$errors };
        applyValue(document, withBuffers(value), collision);
        checkCast(document, faults);
        // Saving also writes the defaults that the stored document lacks.
        guard(topKeysOf(Object.values(document.$getChanges()).flatMap((paths) => Object.keys(paths))));
        try {
          return await save(document, admission);
        } catch (error) {
          if (/^(?:DocumentNotFound|Version)Error$/.test((error as Error).name)) return undefined;
          throw error;
        }
      },
      async remove() {
        guard([]);
        return (await document.deleteOne()).deletedCount !== 0;
      },
    };
  }

  return {
    database: {
      client: model.db,
      pool: model.db,
      spareConnections: Infinity,
      transaction: undefined,
      judgesOnly: "before the save",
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
    storedKeyOf: (key) => storedKeyOf(schema, key),
    hasColumn: (key) =>
      [schema, ...Object.values(schema.discriminators ?? {})].some((each) => takesKey(each, key)),
    roomAt: (path) => ROOMS[instanceAt(path)] ?? {},
    stampFor: (key) => (typeAt(schema, key)?.instance === "Date" ? new Date() : undefined),
    orderOf: (key) => ({ [sortPathOf(key)]: key.direction === "desc" ? -1 : 1 }),

    async list(_db, { where, order, limit, offset }) {
      const keys = Object.assign({}, ...order) as Fields;
      return populated(model.find(filterOf(model, where)).sort(keys).skip(offset).limit(limit));
    },

    count: async (_db, where) => model.countDocuments(filterOf(model, where)),
    find: async (_db, where, forWrite) =>
      (await populated(findOne(where).select(forWrite ? table.everything : []))) ?? undefined,

    async insert(_db, value, admission) {
      checkKeys(value);
      const document = new model(withBuffers(value));
      checkPaths(document, value);
      if (schema.options.validateBeforeSave === false) checkCast(document);
      return save(document, admission);
    },

    async current(_db, where, keys) {
      // Past the schema's hooks, which may populate or decrypt. It is read first, so that a change in between conflicts.
      const stored = await model.collection.findOne(filterOf(model, where));
      const document = stored && (await findOne(where).select(table.everything));
      document?.depopulate();
      return stored && document ? rowAt(stored, document, keys) : undefined;
    },

    violationIn: async (error) => violationIn(error),
  };
}
