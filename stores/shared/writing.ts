// A store's `insert`, `update` and `remove`.
import { type Definition, type Fields, isWrite, mayStoreWith, purposeOf } from "../../src/adapter/index.js";
import { type Collision, InputError } from "../../src/index.js";
import { Conflict, forbidden, notFound, refusalFor } from "./errors.js";
import { loadForRelations } from "./for-relations.js";
import { linkLoaderFor } from "./new-links.js";
import type { CurrentRow } from "./orm.js";
import { find, whereId } from "./reading.js";
import { readsFor } from "./reads.js";
import type { StoreParts } from "./store-parts.js";
import type { ReadyStoreCall } from "./types.js";
import type { Unit } from "./unit.js";

/** One call of one of the three. */
interface Write<Db, Condition> extends StoreParts<Db, Condition> {
  readonly definition: Definition;
  readonly call: ReadyStoreCall;
  readonly value: Fields;
  readonly existing: Fields | undefined;
  readonly collision: Collision | undefined;
  /** It is a part of work that loads the record itself, and that is run again after a conflict. */
  readonly isInUnit: boolean;
}

function writeOf<Db, Condition>(
  store: StoreParts<Db, Condition>,
  given: object,
  call: ReadyStoreCall = {},
): Write<Db, Condition> {
  const definition = store.models.modelOf(call);
  const value = Object.fromEntries(Object.entries(given).filter(([, each]) => each !== undefined));
  // Drizzle and Mongoose would drop it in silence, and Prisma take it for a write to another table.
  const stray = Object.keys(value).find((key) => !store.orm.hasColumn(key));
  if (stray !== undefined) {
    throw new TypeError(
      `${definition.name}: ${store.orm.name} has no column "${stray}". Add one, name it in storedAs, or take it out of the value.`,
    );
  }
  const collision = Array.isArray(call.collision) ? undefined : (call.collision as Collision | undefined);
  const existing = call.existing as Fields | undefined;
  return { ...store, definition, call, value, existing, collision, isInUnit: !!store.units.current };
}

/** A handler's collide knew only the rows that the old keys led to, and a replaced function may change a key. */
async function checkNewLinks<Db, Condition>(
  write: Write<Db, Condition>,
  loadExisting: () => Promise<Fields | undefined>,
): Promise<void> {
  const { orm, units, definition, call, value } = write;
  const loadLinked = linkLoaderFor(orm, units, definition);
  if (!loadLinked || !call.interaction || !isWrite(purposeOf(call.interaction).base)) return;
  if (!(await mayStoreWith(call.interaction, await loadExisting(), value, loadLinked))) throw forbidden();
}

/** Runs the statement that writes, and words what the database refuses. */
async function storing<Db, Condition, Result>(
  write: Write<Db, Condition>,
  unit: Unit<Db>,
  statement: (db: Db) => Promise<Result>,
): Promise<Result> {
  const { orm, definition, collision, value } = write;
  const db = await unit.open();
  try {
    const result = await statement(db);
    if (!orm.database.transaction) unit.canRetry = false;
    return result;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const violation = await orm.violationIn(error, db, value);
    const failure = violation ? refusalFor(violation, error, definition, collision) : error;
    const { transaction, abortsOnError } = orm.database;
    if (transaction && (abortsOnError || orm.database.isTransient(error))) unit.abortedBy ??= failure;
    throw failure;
  }
}

/** The columns that change, and those that relations read. Undefined for all of them. */
function keysThatCount<Db, Condition>({
  orm,
  definition,
  value,
  isInUnit,
}: Write<Db, Condition>): string[] | undefined {
  const { reads, hasFunction } = readsFor(definition, "write");
  if (hasFunction || !isInUnit) return undefined;
  const read = [...reads.keys()].flatMap((key) => orm.table.link(key)?.keys ?? key);
  return [...new Set([...Object.keys(value), ...read])].filter((key) => orm.hasColumn(key));
}

/** The row that an id names, if it is still as the request loaded it. */
async function unchangedRow<Db, Condition>(
  write: Write<Db, Condition>,
  unit: Unit<Db>,
  db: Db,
  id: unknown,
): Promise<CurrentRow> {
  const { orm, existing, models } = write;
  const isHeld = existing && unit.locked.has(existing) && String(existing[models.idKey]) === String(id);
  const held = isHeld ? orm.locked?.(db, existing) : undefined;
  // After this write the record is out of date, though the lock is still held.
  if (held) return (unit.locked.delete(existing!), held);

  const [where, keys] = [whereId(write, id), keysThatCount(write)];
  const row = where === false ? undefined : await orm.current(db, where, keys);
  if (!row) throw existing ? new Conflict() : notFound();
  if (existing && row.differsFrom(existing, keys)) throw new Conflict();
  return row;
}

async function stored<Db, Condition>(
  { orm, definition }: Write<Db, Condition>,
  unit: Unit<Db>,
  record: Fields,
): Promise<Fields> {
  await loadForRelations(await unit.reader(), orm, definition, [record], "read");
  return record;
}

/** Runs work as a unit. A constraint may be checked as late as the commit. */
export async function asUnit<Db, Condition, Result>(
  { orm, units }: StoreParts<Db, Condition>,
  work: (unit: Unit<Db>) => PromiseLike<Result>,
  isRepeatable: boolean,
): Promise<Result> {
  let hasWorked = false;
  const run = async (unit: Unit<Db>): Promise<Result> => {
    hasWorked = false;
    const result = await work(unit);
    hasWorked = true;
    return result;
  };
  try {
    return await units.run(run, isRepeatable);
  } catch (error) {
    const violation = hasWorked && (await orm.violationIn(error, orm.database.client));
    throw violation ? refusalFor(violation, error) : error;
  }
}

export async function insert<Db, Condition>(
  store: StoreParts<Db, Condition>,
  value: object,
  call?: ReadyStoreCall,
): Promise<Fields> {
  const write = writeOf(store, value, call);
  return asUnit(
    store,
    async (unit) => {
      await checkNewLinks(write, async () => undefined);
      return stored(write, unit, await storing(write, unit, (db) => store.orm.insert(db, write.value)));
    },
    false,
  );
}

async function change<Db, Condition>(
  write: Write<Db, Condition>,
  unit: Unit<Db>,
  id: unknown,
): Promise<Fields> {
  return storing(write, unit, async (db) => {
    const row = await unchangedRow(write, unit, db, id);
    const record = await row.update(write.value, write.collision);
    if (!record) throw new Conflict();
    return record;
  });
}

export async function update<Db, Condition>(
  store: StoreParts<Db, Condition>,
  id: unknown,
  value: object,
  call?: ReadyStoreCall,
): Promise<Fields> {
  const write = writeOf(store, value, call);
  const found = async (): Promise<Fields> => {
    const record = await find(store, id, call);
    if (!record) throw notFound();
    return record;
  };
  // Several ORMs throw on an update that sets nothing.
  if (Object.keys(write.value).length === 0) return write.existing ?? found();
  return asUnit(
    store,
    async (unit) => {
      await checkNewLinks(write, async () => write.existing ?? found());
      return stored(write, unit, await change(write, unit, id));
    },
    !write.existing,
  );
}

export async function remove<Db, Condition>(
  store: StoreParts<Db, Condition>,
  id: unknown,
  call?: ReadyStoreCall,
): Promise<void> {
  const { softDelete } = store.options;
  const write = writeOf(
    store,
    softDelete === undefined ? {} : { [softDelete]: store.orm.stampFor(softDelete) },
    call,
  );
  await asUnit(
    store,
    async (unit): Promise<unknown> => {
      if (softDelete !== undefined) return change({ ...write, collision: undefined }, unit, id);
      return storing(write, unit, async (db) => {
        if (!(await (await unchangedRow(write, unit, db, id)).remove())) throw new Conflict();
      });
    },
    !write.existing,
  );
}
