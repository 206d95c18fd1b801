import { type Fields, READY_STORE, type ReadyStoreHooks } from "../../src/adapter/index.js";
import { linkLoaderFor } from "./new-links.js";
import type { Orm } from "./orm.js";
import { count, find, findShown, list } from "./reading.js";
import { ServedModels } from "./served-models.js";
import type { StoreParts } from "./store-parts.js";
import type { ReadyStore, ReadyStoreOptions } from "./types.js";
import { Units } from "./units.js";
import { insert, inUnit, remove, update } from "./writing.js";

/** The store that every ORM shares. `callee` is for messages, such as `drizzleStore`. */
export function readyStore<Db, Condition>(
  callee: string,
  orm: Orm<Db, Condition>,
  given: ReadyStoreOptions<string, unknown>,
): ReadyStore<Fields, unknown, Db> {
  const options = { ...given, relations: { ...given.relations } };
  const [models, units] = [new ServedModels(callee, orm, options), Units.of(orm.database)];
  const store: StoreParts<Db, Condition> = { orm, options, models, units };
  const hooks: ReadyStoreHooks = {
    serve: (definition, readScopes) => models.serve(definition, readScopes),
    findShown: (definition, id) => findShown(store, definition, id),
    linkLoaderFor: (definition) => linkLoaderFor(orm, units, definition),
  };
  const functions: ReadyStore<Fields, unknown, Db> = {
    list: (query, call) => list(store, query, call),
    count: (query, call) => count(store, query, call),
    find: (id, call) => find(store, id, call),
    insert: (value, call) => insert(store, value, call),
    update: (id, value, call) => update(store, id, value, call),
    remove: (id, call) => remove(store, id, call),
    transaction: (work) => inUnit(store, { loadsAnew: true }, () => work()),
    connection: async () => units.current?.open() ?? orm.database.client,
    operators: ["null", "contains", "startsWith"],
  };
  return Object.assign(functions, { [READY_STORE]: hooks });
}
