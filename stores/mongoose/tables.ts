// A Mongoose model, as the shared store loads from it.
import type { Fields, Part, Reads } from "../../src/adapter/index.js";
import { followsLink } from "../shared/for-relations.js";
import type { Link, Table } from "../shared/orm.js";
import {
  type Document,
  innerTypeOf,
  type Model,
  pathsOf,
  populatedPathsOf,
  storedKeyOf,
  typeAt,
  unselectedPathsOf,
} from "./host.js";
import { filterOf, targetFor } from "./target.js";

type MongooseLink = Link<Model, Fields> & { readonly table: MongooseTable };

const tables = new WeakMap<Model, MongooseTable>();

export class MongooseTable implements Table<Model, Fields> {
  readonly target: Table<Model, Fields>["target"];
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

  /** A path with a `ref`, or a virtual that populates. */
  link(key: string): MongooseLink | undefined {
    const { schema, db } = this.model;
    const type = typeAt(schema, key);
    const virtual = Object.hasOwn(schema.virtuals, key) ? schema.virtuals[key]!.options : {};
    const { localField = key, foreignField = "_id", justOne } = virtual;
    const ref = type ? (type.options.ref ?? innerTypeOf(type)?.options.ref) : virtual.ref;
    const isKnown = typeof ref === "string" || (typeof ref === "function" && "modelName" in ref);
    if (!isKnown || typeof localField !== "string" || typeof foreignField !== "string") return undefined;
    return {
      // Not before it is needed, since a model may name one that is not defined yet.
      get table() {
        return MongooseTable.of(typeof ref === "string" ? db.model(ref) : (ref as unknown as Model));
      },
      isMany: type ? type.instance === "Array" : !justOne,
      keys: [localField],
      references: [foreignField],
    };
  }

  hasDefault(key: string): boolean {
    return typeAt(this.model.schema, key)?.defaultValue !== undefined;
  }

  /** A populated path may have lost items to a `limit` or a `match`, and holds null for a record that has gone. */
  lacks(records: readonly Fields[], name: string): boolean {
    const { schema } = this.model;
    const key = storedKeyOf(schema, name);
    const isBelow = (path: string): boolean => path === key || path.startsWith(`${key}.`);
    const paths = pathsOf(schema)
      .map(([path]) => path)
      .filter(isBelow);
    return (records as readonly Document[]).some(
      (document) =>
        populatedPathsOf(document).some(isBelow) || paths.some((path) => !document.isSelected(path)),
    );
  }

  async loadWhole(_db: Model, where: Part<Fields>, reads: Reads): Promise<Fields[]> {
    if (where === false) return [];
    return this.model
      .find(filterOf(this.model, where))
      .select(this.everything)
      .populate(this.#populating(reads));
  }

  #populating(reads: Reads): Fields[] {
    return [...reads]
      .filter(([path, inside]) => followsLink(this, path, inside))
      .map(([path, inside]) => {
        const { table } = this.link(path)!;
        return { path, select: table.everything.join(" "), populate: table.#populating(inside) };
      });
  }
}
