// Loads what `ownedBy` and `matches` read, apart from the app's options, and keeps it where they alone look.
import {
  comparableOf,
  type Definition,
  type Field,
  type Fields,
  FOR_RELATIONS,
  isRecord,
  loadedForRelations,
  reachedFrom,
  type Reads,
  targetOf,
  translate,
} from "../../src/adapter/index.js";
import { hasKeysOf } from "./conditions.js";
import type { Orm, Table } from "./orm.js";
import { readsFor } from "./reads.js";

/** Databases refuse statements past some size. */
const MOST_AT_ONCE = 250;

export function inBatches<Item>(items: readonly Item[]): Item[][] {
  const count = Math.ceil(items.length / MOST_AT_ONCE);
  return Array.from({ length: count }, (_, at) => items.slice(at * MOST_AT_ONCE, (at + 1) * MOST_AT_ONCE));
}

/** The same for two rows exactly when they hold the same under `keys`. */
export function identityOf(record: Fields, keys: readonly string[]): string {
  return JSON.stringify(keys.map((key) => comparableOf(record[key]) ?? record[key]));
}

/** A key that holds the link itself, as in Mongoose, is just an id until something inside it is read. */
export function followsLink<Db, Condition>(table: Table<Db, Condition>, key: string, inside: Reads): boolean {
  const link = table.link(key);
  return !!link && (inside.size > 0 || !link.keys.includes(key));
}

async function wholeRows<Db, Condition>(
  db: Db,
  table: Table<Db, Condition>,
  records: readonly Fields[],
  reads: Reads,
): Promise<(Fields | undefined)[]> {
  const { primaryKey, target } = table;
  const rows = new Map<string, Fields>();
  for (const batch of inBatches(records)) {
    const where = translate(hasKeysOf(primaryKey, batch), target, undefined);
    for (const row of await table.loadWhole(db, where, reads)) rows.set(identityOf(row, primaryKey), row);
  }
  return records.map((record) => rows.get(identityOf(record, primaryKey)));
}

async function loadReads<Db, Condition>(
  db: Db,
  table: Table<Db, Condition>,
  records: readonly Fields[],
  reads: Reads,
): Promise<void> {
  const keys = [...reads.keys()];
  const lacking = keys.filter((key) => table.lacks(records, key));
  const needed = keys.filter((key) => lacking.includes(key) || followsLink(table, key, reads.get(key)!));
  if (needed.length === 0) return;
  const rows =
    lacking.length === 0 && table.loadLinks
      ? await table.loadLinks(db, records, reads)
      : await wholeRows(db, table, records, reads);

  records.forEach((record, at) => {
    // For a row that has gone meanwhile each key is undefined, which is unknown.
    const loaded = {
      ...loadedForRelations(record),
      ...Object.fromEntries(needed.map((key) => [key, rows[at]?.[key]])),
    };
    Object.assign(record, { [FOR_RELATIONS]: () => loaded });
  });
}

/** The records behind the refs of some records, by ref. */
function includedIn<Db, Condition>(
  orm: Orm<Db, Condition>,
  root: Field,
  rootTable: Table<Db, Condition>,
  records: readonly Fields[],
): Map<Field, Map<Table<Db, Condition>, Set<Fields>>> {
  const found = new Map<Field, Map<Table<Db, Condition>, Set<Fields>>>();
  const visit = (field: Field, stored: unknown, table: Table<Db, Condition> | undefined): void => {
    if (field.kind.name === "ref") {
      const own = isRecord(stored) && (orm.tableOf ? orm.tableOf(stored) : table);
      if (!own) return;
      const byTable = found.get(field) ?? found.set(field, new Map()).get(field)!;
      byTable.set(own, (byTable.get(own) ?? new Set()).add(stored));
    }
    if (stored == null) return;
    for (const part of field.parts.filter(leadsToRef)) {
      if (part.position === "field")
        visit(part, (stored as Fields)[part.storedAs], table?.link(part.storedAs)?.table);
      else if (part.position === "variant") visit(part, stored, table);
      else
        for (const each of stored instanceof Map ? stored.values() : Object.values(stored))
          visit(part, each, table);
    }
  };
  if (leadsToRef(root)) for (const record of records) visit(root, record, rootTable);
  return found;
}

const withRefs = new WeakMap<Field, boolean>();

function leadsToRef(field: Field): boolean {
  if (!withRefs.has(field)) {
    const isStored = ({ compute }: Field): boolean => !compute;
    withRefs.set(
      field,
      reachedFrom(field, isStored).some((each) => isStored(each) && each.kind.name === "ref"),
    );
  }
  return withRefs.get(field)!;
}

function giveBack(stored: unknown, [key, ...rest]: readonly string[]): void {
  if (Array.isArray(stored)) for (const item of stored) giveBack(item, [key!, ...rest]);
  else if (isRecord(stored) && rest.length > 0) giveBack(stored[key!], rest);
  else if (isRecord(stored)) delete stored[key!];
}

/** Readies records for their model's relations, and the records that they include for theirs. */
export async function loadForRelations<Db, Condition>(
  db: Db,
  orm: Orm<Db, Condition>,
  model: Definition,
  rows: readonly Fields[],
  purpose: "read" | "write",
): Promise<void> {
  const load = async (
    definition: Definition,
    table: Table<Db, Condition>,
    records: readonly Fields[],
    reads: Reads,
  ): Promise<void> => {
    await loadReads(db, table, records, reads);
    for (const [field, byTable] of includedIn(orm, definition.root, table, records)) {
      const target = targetOf(field);
      for (const [inner, included] of byTable)
        await load(target, inner, [...included], readsFor(target, "read").reads);
    }
  };
  if (rows.length === 0) return;
  await load(model, orm.table, rows, readsFor(model, purpose).reads);
  for (const path of orm.borrowed) giveBack(rows, path);
}
