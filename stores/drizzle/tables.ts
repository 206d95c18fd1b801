// A Drizzle table, as the shared store loads from it. It joins by itself, since `db.query` does not run on MariaDB.
import { aliasedTable, and, eq, type Table as DrizzleTable } from "drizzle-orm";
import { type Dialect, type Fields, type Reads, type Sql, translate } from "../../src/adapter/index.js";
import { hasKeysOf } from "../common/conditions.js";
import { identityOf, inBatches } from "../common/for-relations.js";
import type { Link, Table } from "../common/orm.js";
import { type Db, spelt } from "./database.js";
import { conditionOf } from "./fragments.js";
import { columnOf, columnsOf, primaryKeyOf, relationOf } from "./schema.js";
import { targetFor } from "./target.js";

export class LoadableTable implements Table<Db, Sql> {
  readonly target: Table<Db, Sql>["target"];
  readonly primaryKey: readonly string[];
  readonly #links = new Map<string, (Link<Db, Sql> & { readonly table: LoadableTable }) | undefined>();

  /** `fallbackKey` stands in for a primary key that Drizzle was not told of. */
  constructor(
    private readonly client: Db,
    readonly dialect: Dialect,
    readonly table: DrizzleTable,
    fallbackKey: readonly string[] = [],
  ) {
    this.target = targetFor(client._, dialect, table, (column) => spelt(client, column));
    const declared = primaryKeyOf(table);
    this.primaryKey = declared.length > 0 ? declared : fallbackKey;
  }

  link(key: string): (Link<Db, Sql> & { readonly table: LoadableTable }) | undefined {
    if (!this.#links.has(key)) {
      const relation = relationOf(this.client._, this.table, key);
      this.#links.set(
        key,
        relation && { ...relation, table: new LoadableTable(this.client, this.dialect, relation.table) },
      );
    }
    return this.#links.get(key);
  }

  hasDefault(key: string): boolean {
    return !!columnOf(this.table, key)?.hasDefault;
  }

  lacks(records: readonly Fields[], key: string): boolean {
    const columns = this.link(key) ? [...this.primaryKey, ...this.link(key)!.keys] : [key];
    return columns.some(
      (each) => records.some((record) => record[each] === undefined) && columnOf(this.table, each),
    );
  }

  async loadWhole(db: Db, where: Sql | boolean, reads: Reads): Promise<Fields[]> {
    if (where === false) return [];
    return this.loadLinks(db, await db.select().from(this.table).where(conditionOf(where)), reads);
  }

  async loadLinks(db: Db, records: readonly Fields[], reads: Reads): Promise<Fields[]> {
    const rows = records.map((record) => ({ ...record }));
    for (const [name, inside] of reads) {
      if (this.link(name)) for (const batch of inBatches(rows)) await this.#attach(db, batch, name, inside);
    }
    return rows;
  }

  /** The database pairs the rows, since it may take keys for equal that differ in case. */
  async #attach(db: Db, rows: readonly Fields[], name: string, reads: Reads): Promise<void> {
    const { table: linkedTable, keys, references, isMany } = this.link(name)!;
    const other = aliasedTable(linkedTable.table, "fieldgate_linked");
    const [own, theirs] = [columnsOf(this.table), columnsOf(other)];
    const identity = this.primaryKey.length > 0 ? this.primaryKey : keys;
    const holders = rows.filter((row) => keys.every((key) => row[key] != null));
    const where = translate(hasKeysOf(identity, holders), this.target, undefined);
    const pairs =
      where === false
        ? []
        : await db
            .select<{ holder: Fields; linked: Fields }>({
              holder: Object.fromEntries(identity.map((key) => [key, own[key]])),
              linked: other,
            })
            .from(this.table)
            .innerJoin(other, and(...keys.map((key, at) => eq(theirs[references[at]!]!, own[key])))!)
            .where(conditionOf(where));

    const linked = await linkedTable.loadLinks(
      db,
      pairs.map((pair) => pair.linked),
      reads,
    );
    const byHolder = new Map<string, Fields[]>(rows.map((row) => [identityOf(row, identity), []]));
    pairs.forEach(({ holder }, at) => byHolder.get(identityOf(holder, identity))?.push(linked[at]!));
    for (const row of rows) {
      const found = byHolder.get(identityOf(row, identity))!;
      row[name] = isMany ? found : (found[0] ?? null);
    }
  }
}
