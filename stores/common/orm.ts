// What the shared store needs of an ORM. `Db` runs queries, and `Condition` is the ORM's own form of one.
import type { Field, Fields, Part, Reads, Target } from "../../src/adapter/index.js";
import type { Collision } from "../../src/index.js";
import type { NumberRoom } from "./exact-decimals.js";

/** A relation that the ORM declares. Its rows are those whose `references` equal this row's `keys`. */
export interface Link<Db, Condition> {
  readonly table: Table<Db, Condition>;
  readonly isMany: boolean;
  readonly keys: readonly string[];
  readonly references: readonly string[];
}

export interface Table<Db, Condition> {
  readonly target: Target<Condition>;
  readonly primaryKey: readonly string[];
  link(key: string): Link<Db, Condition> | undefined;
  /** The database or the ORM fills the column in on create. */
  hasDefault(key: string): boolean;
  /** Whether some record, as the app's options loaded it, fails to show a column as it is stored. */
  lacks(records: readonly Fields[], key: string): boolean;
  /** Whole rows, with all the linked rows that `reads` leads to. None of the app's options applies. */
  loadWhole(db: Db, where: Part<Condition>, reads: Reads): Promise<Fields[]>;
  /** The same for rows that are at hand and lack no column, where the ORM need not read them again. */
  loadLinks?(db: Db, records: readonly Fields[], reads: Reads): Promise<Fields[]>;
}

export interface Database<Db> {
  /** The stores of one client share their transactions. */
  readonly client: Db & object;
  /** What holds its connections. Several clients may share one. */
  readonly pool: object;
  /** How many transactions can be open beside other queries. With 0, one holds up every other write. */
  readonly spareConnections: number;
  /** Undefined where there are none, or where other requests would share its connection. */
  readonly transaction: ((run: (db: Db) => Promise<void>) => PromiseLike<unknown>) | undefined;
  /** When `only` is judged: on the stored row, by the ORM on the row that it is to store, or on the value alone. */
  readonly judgesOnly: "before the commit" | "before the save" | "on the value";
  /** One statement that fails undoes its whole transaction, whose commit then reports no error. */
  readonly abortsOnError: boolean;
  /** A deadlock, or a database that is busy: the same work may succeed later. */
  isTransient(error: unknown): boolean;
  /** The statement has more parameters than the database takes. */
  isTooLarge?(error: unknown): boolean;
}

export interface SortKey {
  readonly path: readonly string[];
  readonly direction: "asc" | "desc";
  readonly blueprint: Field | undefined;
}

export interface Page<Condition> {
  readonly where: Part<Condition>;
  /** What `orderOf` gave for each key. */
  readonly order: readonly unknown[];
  readonly limit: number;
  readonly offset: number;
}

/** A write that the database refused because of its values. `paths` are those at fault, if it tells. */
export interface Violation {
  readonly code: "taken" | "missing" | "type";
  readonly paths: readonly (readonly string[])[];
}

/** The test of `only`, for an ORM that judges it before the save. */
export interface Admission {
  readonly reads: Reads;
  /** Throws unless `only` holds for the record. */
  readonly check: (record: Fields) => Promise<void>;
}

/** A row as it is now, and the writes that take place only while it stays so. */
export interface CurrentRow {
  /** Whether one of the keys that must stay holds something else in `existing`. */
  differsFrom(existing: Fields): boolean;
  /** Gives the new record, or undefined if the row has changed. */
  update(
    value: Fields,
    collision: Collision | undefined,
    admission: Admission | undefined,
  ): Promise<Fields | undefined>;
  /** False if the row has changed. */
  remove(): Promise<boolean>;
}

/** Records come as the app's options load them, but for the keys in `borrowed`. */
export interface Orm<Db, Condition> {
  readonly database: Database<Db>;
  readonly table: Table<Db, Condition>;
  /** The same for every store of one table. */
  readonly name: string;
  readonly defaultId: string;
  /** The links that the app's options load with nothing left out. */
  readonly included: Reads;
  /** Primary keys that were added to the app's options, by their paths. They are taken out again. */
  readonly borrowed: readonly (readonly string[])[];
  /** For an ORM whose records know their table. */
  tableOf?(record: Fields): Table<Db, Condition> | undefined;
  /** For an ORM in which a column may have another name too. */
  storedKeyOf?(key: string): string;
  hasColumn(key: string): boolean;
  /** What is kept of a number at a stored path, with its indices. */
  roomAt(path: readonly string[]): NumberRoom;
  /** What marks a row as deleted now. Undefined for a column that can hold no moment. */
  stampFor(key: string): unknown;
  /** The ORM's own form of a key of a sort. Throws `Untranslatable` if the database cannot sort by it. */
  orderOf(key: SortKey): unknown;

  list(db: Db, page: Page<Condition>): Promise<Fields[]>;
  count(db: Db, where: Part<Condition>): Promise<number>;
  /** `forWrite` loads every column, and locks the row where the database can. */
  find(db: Db, where: Part<Condition>, forWrite: boolean): Promise<Fields | undefined>;
  insert(db: Db, value: Fields, admission: Admission | undefined): Promise<Fields>;
  /** For a row that `find` has locked in this transaction, where that spares reading it again. */
  locked?(db: Db, where: Part<Condition>, record: Fields): CurrentRow;
  /** `keys` are those that must stay as they are now; without it, all. */
  current(
    db: Db,
    where: Part<Condition>,
    keys: readonly string[] | undefined,
  ): Promise<CurrentRow | undefined>;
  /** `written` is the row as it was to be stored. Without it, `db` must not be asked. */
  violationIn(error: unknown, db: Db, written?: Fields): Promise<Violation | undefined>;
}
