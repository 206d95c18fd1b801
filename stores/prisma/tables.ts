// A Prisma model, as the shared store loads from it.
import type { Fields, Part, Reads } from "../../src/adapter/index.js";
import type { Link, Table } from "../common/orm.js";
import { type Client, queriesOf } from "./database.js";
import type { PrismaField, PrismaModel, PrismaSchema } from "./schema.js";
import { targetFor, whereInput } from "./target.js";

type PrismaLink = Link<Client, Fields> & { readonly table: PrismaTable };

export class PrismaTable implements Table<Client, Fields> {
  readonly target: Table<Client, Fields>["target"];
  readonly primaryKey: readonly string[];
  readonly columns: ReadonlyMap<string, PrismaField>;
  readonly #links = new Map<string, PrismaLink>();

  constructor(
    readonly schema: PrismaSchema,
    readonly model: PrismaModel,
  ) {
    this.target = targetFor(schema, model);
    this.primaryKey = model.primaryKey;
    this.columns = new Map([...model.fields].filter(([, { type }]) => !schema.models.has(type)));
  }

  link(key: string): PrismaLink | undefined {
    const field = this.model.fields.get(key);
    if (!field || this.columns.has(key)) return undefined;
    if (!this.#links.has(key)) this.#links.set(key, this.#linkOf(field));
    return this.#links.get(key);
  }

  hasDefault(key: string): boolean {
    return !!this.columns.get(key)?.hasDefault;
  }

  lacks(records: readonly Fields[], key: string): boolean {
    return this.columns.has(key) && records.some((record) => record[key] === undefined);
  }

  async loadWhole(client: Client, where: Part<Fields>, reads: Reads): Promise<Fields[]> {
    if (where === false) return [];
    return queriesOf(client, this.model).findMany({
      where: whereInput(this.model, where),
      ...this.#whole(reads),
    });
  }

  /** Undoes the client's own `omit`. */
  get omitNothing(): Fields {
    return Object.fromEntries([...this.columns.keys()].map((key) => [key, false]));
  }

  #whole(reads: Reads): Fields {
    const links = [...reads].filter(([name]) => this.link(name));
    const include = Object.fromEntries(
      links.map(([name, inside]) => [name, this.link(name)!.table.#whole(inside)]),
    );
    return { omit: this.omitNothing, ...(links.length > 0 && { include }) };
  }

  #linkOf(field: PrismaField): PrismaLink {
    const table = new PrismaTable(this.schema, this.schema.models.get(field.type)!);
    const link = { table, isMany: field.isList };
    if (field.keys.length > 0) return { ...link, keys: field.keys, references: field.references };
    const back = [...table.model.fields.values()].find(
      (other) =>
        other !== field && other.type === this.model.name && other.relationName === field.relationName,
    );
    // A relation of many to many goes through a table of Prisma's own, so no write of a column can change it.
    return { ...link, keys: back?.references ?? [], references: back?.keys ?? [] };
  }
}
