// A Mongoose model, as the shared store loads from it.
import { type Fields, type Part, type Reads, translate } from "../../src/adapter/index.js";
import { followsLink } from "../common/for-relations.js";
import type { Link, Table } from "../common/orm.js";
import {
  type Connection,
  type Document,
  innerTypeOf,
  type Model,
  pathsOf,
  populatedPathsOf,
  storedIdsOf,
  storedKeyOf,
  typeAt,
  unselectedPathsOf,
} from "./host.js";
import { filterOf, targetFor } from "./target.js";

type MongooseLink = Link<Connection, Fields> & {
  readonly table: MongooseTable;
  readonly match: Fields | undefined;
};

const tables = new WeakMap<Model, MongooseTable>();

/** Mongoose's getters and methods work only with the document itself as `this`. */
function withLinks(document: Fields, links: Fields): Fields {
  return new Proxy(document, {
    get(_, key) {
      if (Object.hasOwn(links, key)) return links[key as string];
      const value: unknown = Reflect.get(document, key);
      return typeof value === "function" && key !== "constructor" ? value.bind(document) : value;
    },
  });
}

export class MongooseTable implements Table<Connection, Fields> {
  readonly target: Table<Connection, Fields>["target"];
  readonly primaryKey = ["_id"];
  /** For `select`: asks for each path that has `select: false`. */
  readonly everything: readonly string[];

  private constructor(readonly model: Model) {
    this.target = targetFor(model);
    this.everything = unselectedPathsOf(model.schema).map((path) => `+${path}`);
  }

  static of(model: Model): MongooseTable {
    if (!tables.has(model)) tables.set(model, new MongooseTable(model));
    return tables.get(model)!;
  }

  /** A path with a `ref`, or a virtual that populates by one key. */
  link(key: string): MongooseLink | undefined {
    const { schema, db } = this.model;
    const type = typeAt(schema, key);
    const virtual = Object.hasOwn(schema.virtuals, key) ? schema.virtuals[key]!.options : {};
    const { localField = key, foreignField = "_id", justOne, count } = virtual;
    const { match = virtual.match, sort } = (virtual.options ?? {}) as Fields;
    const ref = type ? (type.options.ref ?? innerTypeOf(type)?.options.ref) : virtual.ref;
    const isKnown = typeof ref === "string" || (typeof ref === "function" && "modelName" in ref);
    const isByKey = typeof localField === "string" && typeof foreignField === "string";
    if (!isKnown || !isByKey || count || (justOne && sort) || typeof match === "function") return undefined;
    return {
      // Not before it is needed, since a model may name one that is not defined yet.
      get table() {
        return MongooseTable.of(typeof ref === "string" ? db.model(ref) : (ref as unknown as Model));
      },
      isMany: type ? type.instance === "Array" : !justOne,
      keys: [localField],
      references: [foreignField],
      match: match as Fields | undefined,
    };
  }

  #holdsOneOf(path: string, ids: readonly unknown[]): Part<Fields> {
    const op = this.model.schema.path(path)?.instance === "Array" ? "has" : "in";
    const values = ids.filter((id) => typeof id === "string");
    return values.length > 0 && translate({ path: path.split("."), op, values }, this.target, undefined);
  }

  hasDefault(key: string): boolean {
    return typeAt(this.model.schema, key)?.defaultValue !== undefined;
  }

  /** A populated path may have lost items to a `limit` or a `match`, and holds null for a record that has gone. */
  lacks(records: readonly Fields[], name: string): boolean {
    const { schema } = this.model;
    const keys = (this.link(name)?.keys ?? [name]).map((key) => storedKeyOf(schema, key));
    const isBelow = (path: string): boolean => keys.some((key) => `${path}.`.startsWith(`${key}.`));
    const paths = pathsOf(schema)
      .map(([path]) => path)
      .filter(isBelow);
    return (records as readonly Document[]).some(
      (document) =>
        populatedPathsOf(document).some(isBelow) || paths.some((path) => !document.isSelected(path)),
    );
  }

  async loadWhole(db: Connection, where: Part<Fields>, reads: Reads): Promise<Fields[]> {
    if (where === false) return [];
    return this.loadLinks(
      db,
      await this.model.find(filterOf(this.model, where)).select(this.everything),
      reads,
    );
  }

  /** Stand-ins for the documents, with their links. Not by `populate`, which keeps to a virtual's own limit. */
  async loadLinks(db: Connection, documents: readonly Fields[], reads: Reads): Promise<Fields[]> {
    const links = documents.map((): Fields => ({}));
    for (const [name, inside] of reads) {
      if (!followsLink(this, name, inside)) continue;
      const { table, keys, references, isMany, match } = this.link(name)!;
      const wanted = documents.map((document) => storedIdsOf(document as Document, keys[0]!));
      const isLinked = table.#holdsOneOf(references[0]!, wanted.flat());
      const rows = await table.loadWhole(db, table.target.all([isLinked, match ?? true]), inside);
      const byId = new Map<unknown, Fields[]>();
      for (const row of rows) {
        for (const id of storedIdsOf(row as Document, references[0]!))
          (byId.get(id) ?? byId.set(id, []).get(id)!).push(row);
      }
      links.forEach((own, at) => {
        const linked = wanted[at]!.flatMap((id) => byId.get(id) ?? []);
        own[name] = isMany ? linked : (linked[0] ?? null);
      });
    }
    return documents.map((document, at) => withLinks(document, links[at]!));
  }
}
