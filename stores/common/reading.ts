// A store's `list`, `count` and `find`.
import {
  type Definition,
  type Fields,
  type Part,
  purposeOf,
  translate,
  Untranslatable,
  whereFor,
} from "../../src/adapter/index.js";
import { DefinitionError, InputError } from "../../src/index.js";
import { filterCondition, hasNoValue, isOneOf } from "./conditions.js";
import { blueprintAt, unsupported } from "./errors.js";
import { identityOf, loadForRelations } from "./for-relations.js";
import type { StoreParts } from "./store-parts.js";
import type { ReadyStoreCall, ReadyStoreQuery } from "./types.js";

type Query = ReadyStoreQuery<unknown>;

/** Gives what `make` makes. What the database cannot express is refused as `refusal` says. */
function orRefuse<Made>(make: () => Made, refusal: (error: Untranslatable) => Error): Made {
  try {
    return make();
  } catch (error) {
    throw error instanceof Untranslatable ? refusal(error) : error;
  }
}

function notDeleted<Db, Condition>({
  orm,
  options: { softDelete },
}: StoreParts<Db, Condition>): Part<Condition> {
  return softDelete === undefined || translate(hasNoValue([softDelete]), orm.table.target, undefined);
}

/** The one row that an id names, unless it is deleted. */
export function whereId<Db, Condition>(store: StoreParts<Db, Condition>, id: unknown): Part<Condition> {
  const { target } = store.orm.table;
  return target.all([translate(isOneOf(store.models.idKey, [id]), target, undefined), notDeleted(store)]);
}

function whereListed<Db, Condition>(
  store: StoreParts<Db, Condition>,
  definition: Definition,
  { filter = [], where }: Query,
  call: ReadyStoreCall,
): Part<Condition> {
  const { target } = store.orm.table;
  const interaction = store.models.readerOf(call);
  if (!interaction || purposeOf(interaction).base !== "read")
    throw new TypeError(`${definition.name}: a store lists for a call in a read scope, or for { actor }.`);
  const filters = filter.map((condition) => {
    const blueprint = blueprintAt(definition, condition.path);
    return orRefuse(
      () => translate(filterCondition(condition, blueprint), target, definition),
      (error) => unsupported("filter", blueprint, error),
    );
  });
  const added =
    where === undefined ||
    orRefuse(
      () => target.native(where),
      ({ message, fix }) =>
        new DefinitionError({ path: definition.name, cause: `the "where" of a list ${message}`, fix }),
    );
  return target.all([
    whereFor(interaction, target, { relations: store.options.relations }),
    notDeleted(store),
    ...filters,
    added,
  ]);
}

/** The id breaks ties, so that pages never overlap. */
function orderOf<Db, Condition>(
  { orm, models }: StoreParts<Db, Condition>,
  definition: Definition,
  { sort = [] }: Query,
): unknown[] {
  const order = sort.map(({ path, direction }) => {
    const blueprint = blueprintAt(definition, path);
    if (blueprint?.holds === "list") throw unsupported("sort", blueprint, undefined);
    return orRefuse(
      () => orm.orderOf({ path, direction, blueprint }),
      (error) => unsupported("sort", blueprint, error),
    );
  });
  if (!sort.some(({ path }) => path.length === 1 && path[0] === models.idKey))
    order.push(orm.orderOf({ path: [models.idKey], direction: "asc", blueprint: undefined }));
  return order;
}

/** A filter that is too large for the database is the client's to shorten. */
async function readFiltered<Db, Condition, Result>(
  { orm, units }: StoreParts<Db, Condition>,
  { filter = [] }: Query,
  query: (db: Db) => Promise<Result>,
): Promise<Result> {
  try {
    return await units.read(query);
  } catch (error) {
    throw filter.length > 0 && orm.database.isTooLarge?.(error)
      ? unsupported("filter", undefined, error)
      : error;
  }
}

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

export async function list<Db, Condition>(
  store: StoreParts<Db, Condition>,
  given: Query | undefined,
  call: ReadyStoreCall,
): Promise<Fields[]> {
  const { orm, models } = store;
  const [definition, query] = [models.modelOf(call), given ?? {}];
  // A resolver's argument may be null.
  const [limit, offset] = [query.limit ?? 50, query.offset ?? 0];
  if (![limit, offset].every(isCount))
    throw new InputError(
      { [isCount(limit) ? "offset" : "limit"]: "must be a whole number, 0 or more" },
      { code: "type", status: 400 },
    );
  const page = {
    where: whereListed(store, definition, query, call),
    order: orderOf(store, definition, query),
    limit,
    offset,
  };
  if (page.where === false || limit === 0) return [];
  return readFiltered(store, query, async (db) => {
    const records = await orm.list(db, page);
    await loadForRelations(db, orm, definition, records, "read");
    return records;
  });
}

export async function count<Db, Condition>(
  store: StoreParts<Db, Condition>,
  given: Query | undefined,
  call: ReadyStoreCall,
): Promise<number> {
  const where = whereListed(store, store.models.modelOf(call), given ?? {}, call);
  return where === false ? 0 : readFiltered(store, given ?? {}, (db) => store.orm.count(db, where));
}

async function load<Db, Condition>(
  { orm, units }: StoreParts<Db, Condition>,
  definition: Definition,
  where: Part<Condition>,
  { forWrite, judgedFor }: { forWrite: boolean; judgedFor: "read" | "write" },
): Promise<Fields | undefined> {
  if (where === false) return undefined;
  return units.read(async (db) => {
    const record = await orm.find(db, where, forWrite);
    if (record) await loadForRelations(db, orm, definition, [record], judgedFor);
    return record;
  });
}

/** A record as the response to a write shows it. One that was loaded for a write has columns that a get leaves out. */
export function findShown<Db, Condition>(
  store: StoreParts<Db, Condition>,
  definition: Definition,
  id: unknown,
): Promise<Fields | undefined> {
  return load(store, definition, whereId(store, id), { forWrite: false, judgedFor: "read" });
}

export async function find<Db, Condition>(
  store: StoreParts<Db, Condition>,
  id: unknown,
  call?: ReadyStoreCall,
): Promise<Fields | undefined> {
  const { orm, units, models, options } = store;
  const [definition, where] = [models.modelOf(call), whereId(store, id)];
  const { target } = orm.table;
  const interaction = call?.interaction;
  if (interaction && purposeOf(interaction).base === "read") {
    const exists = whereFor(interaction, target, { relations: options.relations });
    return load(store, definition, target.all([where, exists]), { forWrite: false, judgedFor: "read" });
  }

  // The actor of a write need not see the row. A loader that is given no interaction may be that of a write too.
  const unit = units.current;
  if (!unit || where === false)
    return load(store, definition, where, { forWrite: !!interaction, judgedFor: "write" });
  await unit.takeTurn(`${orm.name} ${identityOf({ id }, ["id"])}`);
  if (units.locksRows) await unit.open();
  const record = await load(store, definition, where, { forWrite: true, judgedFor: "write" });
  if (record && units.locksRows) unit.locked.add(record);
  return record;
}
