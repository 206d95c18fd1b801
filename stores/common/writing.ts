// A store's `insert`, `update`, `remove` and `transaction`.
import type { Fields } from "../../src/adapter/index.js";
import { InputError } from "../../src/index.js";
import { Conflict, notFound, refusalFor, Unstorable } from "./errors.js";
import { loadForRelations } from "./for-relations.js";
import { admissionOf, asJudged, checkValue } from "./only.js";
import type { Admission } from "./orm.js";
import { find, findShown } from "./reading.js";
import type { StoreParts } from "./store-parts.js";
import type { ReadyStoreCall } from "./types.js";
import { unchangedRow } from "./unchanged-row.js";
import type { Unit } from "./unit.js";
import { type Write, writeOf } from "./write-call.js";

/** Runs work as a unit. Work that `loadsAnew` is run again after a conflict. */
export async function inUnit<Db, Condition, Result>(
  { orm, units }: StoreParts<Db, Condition>,
  { loadsAnew }: { loadsAnew: boolean },
  work: (unit: Unit<Db>) => PromiseLike<Result>,
): Promise<Result> {
  let isCommitting = false;
  const run = async (unit: Unit<Db>): Promise<Result> => {
    isCommitting = false;
    const result = await work(unit);
    isCommitting = true;
    return result;
  };
  try {
    return await units.run(run, loadsAnew);
  } catch (error) {
    // A constraint may be checked as late as the commit.
    const violation =
      isCommitting && !(error instanceof InputError) && (await orm.violationIn(error, orm.database.client));
    throw violation ? refusalFor(violation, error) : error;
  }
}

/** Runs the statements of a write, and words what the database refuses. */
async function runStatements<Db, Condition, Result>(
  write: Write<Db, Condition>,
  unit: Unit<Db>,
  statements: (db: Db) => Promise<Result>,
): Promise<Result> {
  const { orm, value } = write;
  const { transaction, abortsOnError } = orm.database;
  const db = await unit.open();
  try {
    const result = await statements(db);
    if (!transaction) unit.canRetry = false;
    return result;
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof Unstorable) throw refusalFor(error.violation, undefined, write);
    const violation = await orm.violationIn(error, db, value);
    // PostgreSQL does not say which value it cannot hold.
    const keys = Object.keys(value);
    const paths =
      violation?.code === "type" && violation.paths.length === 0 && keys.length === 1
        ? [keys]
        : violation?.paths;
    const failure = violation ? refusalFor({ ...violation, paths: paths! }, error, write) : error;
    if (transaction && (abortsOnError || orm.database.isTransient(error))) unit.abortedBy ??= failure;
    throw failure;
  }
}

/** Stores a record if `only` holds for it, and readies it for a response. */
async function storeRecord<Db, Condition>(
  write: Write<Db, Condition>,
  unit: Unit<Db>,
  loadExisting: () => Promise<Fields | undefined>,
  statements: (db: Db, admission: Admission | undefined) => Promise<Fields>,
): Promise<Fields> {
  const { orm, definition } = write;
  const admission = admissionOf(write);
  const { judgesOnly } = orm.database;
  if (admission && judgesOnly === "on the value") await checkValue(write, await loadExisting());
  const record = await runStatements(write, unit, (db) => statements(db, admission));

  const isJudgedNow = !!admission && judgesOnly === "before the commit";
  await loadForRelations(await unit.reader(), orm, definition, [record], isJudgedNow ? "write" : "read");
  if (isJudgedNow) {
    await admission.check(asJudged(write, record)).catch((error: unknown) => {
      unit.abortedBy ??= error;
      throw error;
    });
  }
  return record;
}

export async function insert<Db, Condition>(
  store: StoreParts<Db, Condition>,
  value: object,
  call?: ReadyStoreCall,
): Promise<Fields> {
  const write = writeOf(store, value, store.models.insertCallOf(call));
  return inUnit(store, { loadsAnew: false }, (unit) =>
    storeRecord(
      write,
      unit,
      async () => undefined,
      (db, admission) => store.orm.insert(db, write.value, admission),
    ),
  );
}

async function updateRow<Db, Condition>(
  write: Write<Db, Condition>,
  unit: Unit<Db>,
  id: unknown,
  admission?: Admission,
): Promise<Fields> {
  const row = await unchangedRow(write, unit, id);
  const record = await row.update(write.value, write.collision, admission);
  if (!record) throw new Conflict();
  return record;
}

function orNotFound(record: Fields | undefined): Fields {
  if (!record) throw notFound();
  return record;
}

export async function update<Db, Condition>(
  store: StoreParts<Db, Condition>,
  id: unknown,
  value: object,
  call?: ReadyStoreCall,
): Promise<Fields> {
  const write = writeOf(store, value, call);
  // Several ORMs throw on an update that sets nothing.
  if (Object.keys(write.value).length === 0) return orNotFound(await findShown(store, write.definition, id));
  const loadExisting = async (): Promise<Fields> => write.existing ?? orNotFound(await find(store, id, call));
  return inUnit(store, { loadsAnew: !write.existing }, (unit) =>
    storeRecord(write, unit, loadExisting, (_db, admission) => updateRow(write, unit, id, admission)),
  );
}

export async function remove<Db, Condition>(
  store: StoreParts<Db, Condition>,
  id: unknown,
  call?: ReadyStoreCall,
): Promise<void> {
  const { softDelete } = store.options;
  const stamp = softDelete === undefined ? {} : { [softDelete]: store.orm.stampFor(softDelete) };
  const write = writeOf(store, stamp, { ...call, interaction: call?.interaction, collision: undefined });
  const removeRow = async (unit: Unit<Db>): Promise<void> => {
    if (softDelete !== undefined) await updateRow(write, unit, id);
    else if (!(await (await unchangedRow(write, unit, id)).remove())) throw new Conflict();
  };
  await inUnit(store, { loadsAnew: !write.existing }, (unit) =>
    runStatements(write, unit, () => removeRow(unit)),
  );
}
