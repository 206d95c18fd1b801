// A write takes place only on a row that is still as its request loaded it.
import { reservedKeysOf } from "../../src/adapter/index.js";
import { Conflict, notFound } from "./errors.js";
import type { CurrentRow } from "./orm.js";
import { whereId } from "./reading.js";
import { readsFor } from "./reads.js";
import type { Unit } from "./unit.js";
import type { Write } from "./write-call.js";

/** The columns that change, those that relations read, and those that hold a reserve. Undefined for all of them. */
function keysThatCount<Db, Condition>({
  orm,
  definition,
  value,
  isInUnit,
}: Write<Db, Condition>): string[] | undefined {
  const { reads, hasFunction } = readsFor(definition, "write");
  if (hasFunction || !isInUnit) return undefined;
  const read = [...reads.keys()].flatMap((key) => orm.table.link(key)?.keys ?? key);
  return [...new Set([...Object.keys(value), ...read, ...reservedKeysOf(definition)])].filter((key) =>
    orm.hasColumn(key),
  );
}

export async function unchangedRow<Db, Condition>(
  write: Write<Db, Condition>,
  unit: Unit<Db>,
  id: unknown,
): Promise<CurrentRow> {
  const { orm, existing, models } = write;
  const [db, where] = [await unit.open(), whereId(write, id)];
  if (where === false) throw notFound();

  const isLocked = !!existing && unit.locked.has(existing) && String(existing[models.idKey]) === String(id);
  // Any write may put a locked record out of date, so the next one reads its row again.
  unit.locked.clear();
  if (isLocked && orm.locked) return orm.locked(db, where, existing);

  const row = await orm.current(db, where, keysThatCount(write));
  if (!row) throw existing ? new Conflict() : notFound();
  if (existing && row.differsFrom(existing)) throw new Conflict();
  return row;
}
