// The option `with`.
import { type Fields, isPlainObject, type Reads, suggest, translate } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";
import { hasKeysOf } from "../common/conditions.js";
import { identityOf } from "../common/for-relations.js";
import type { Db } from "./database.js";
import { conditionOf } from "./fragments.js";
import { configOf } from "./schema.js";
import type { LoadableTable } from "./tables.js";
import { targetFor } from "./target.js";

export class Includes {
  readonly included: Reads = new Map();
  readonly borrowed: string[][] = [];
  readonly #config: Fields;
  /** It only names relations, so the store can load it on any database. */
  #isPlain = true;

  constructor(
    db: Db,
    private readonly table: LoadableTable,
    given: Fields,
  ) {
    this.#config = this.#read(db, table, given, this.included, []);
  }

  /** The rows with what the option asks for. */
  async addTo(db: Db, rows: Fields[]): Promise<Fields[]> {
    if (rows.length === 0 || Object.keys(this.#config).length === 0) return rows;
    if (this.#isPlain) return this.table.loadLinks(db, rows, this.included);
    const { primaryKey, dialect, table } = this.table;
    // `db.query` gives the table an alias, so this condition holds its columns and not their names.
    const target = targetFor(db._, dialect, table);
    const found = await db.query[configOf(db._, table)!.tsName]!.findMany({
      columns: Object.fromEntries(primaryKey.map((key) => [key, true])),
      where: conditionOf(translate(hasKeysOf(primaryKey, rows), target, undefined)),
      with: this.#config,
    });
    const byIdentity = new Map(found.map((row) => [identityOf(row, primaryKey), row]));
    return rows.map((row) => ({ ...row, ...byIdentity.get(identityOf(row, primaryKey)) }));
  }

  #read(db: Db, holder: LoadableTable, given: Fields, included: Reads, above: readonly string[]): Fields {
    const entries = Object.entries(given).filter(([, options]) => options);
    return Object.fromEntries(
      entries.map(([name, options]) => {
        const { table } = holder.link(name) ?? this.#refuse(db, holder, name);
        const { with: inner = {}, ...own } = isPlainObject(options) ? options : {};
        const [path, inside] = [[...above, name], new Map() as Reads];
        this.#isPlain &&= Object.keys(own).length === 0;
        if (["where", "limit", "offset"].every((key) => own[key] === undefined)) included.set(name, inside);
        if (isPlainObject(own.columns)) own.columns = this.#withPrimaryKey(table, own.columns, path);
        return [name, { ...own, with: this.#read(db, table, inner as Fields, inside, path) }];
      }),
    );
  }

  /** The primary key tells which row to load for the relations of an included record. */
  #withPrimaryKey({ primaryKey }: LoadableTable, given: Fields, path: readonly string[]): Fields | undefined {
    const isListOfWanted = Object.values(given).includes(true) || !Object.values(given).includes(false);
    const columns = { ...given };
    for (const key of primaryKey.filter((each) => (isListOfWanted ? !given[each] : given[each] === false))) {
      this.borrowed.push([...path, key]);
      if (isListOfWanted) columns[key] = true;
      else delete columns[key];
    }
    const leavesOutNone = !isListOfWanted && !Object.values(columns).includes(false);
    return leavesOutNone ? undefined : columns;
  }

  #refuse(db: Db, holder: LoadableTable, name: string): never {
    const known = Object.keys(configOf(db._, holder.table)?.relations ?? {});
    throw new DefinitionError({
      path: "drizzleStore()",
      cause: `"with" names "${name}", which is no relation`,
      fix:
        known.length > 0
          ? suggest(name, known)
          : "Declare it with relations(), and give drizzle() the schema",
    });
  }
}
