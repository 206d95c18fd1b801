import { isPlainObject } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";
import { readyStore } from "../common/ready-store.js";
import { checkStoreOptions } from "../common/served-models.js";
import type { ReadyStore, ReadyStoreOptions } from "../common/types.js";
import { modelFrom, type MongooseModel } from "./host.js";
import { mongooseOrm } from "./orm.js";

type Filter = Readonly<Record<string, unknown>>;

/** The options of `mongooseStore`. */
export interface MongooseStoreOptions extends ReadyStoreOptions<string, Filter> {
  /** The paths to load for refs, as `populate` takes them. */
  readonly populate?: string | object | readonly (string | object)[] | undefined;
}

/**
 * A store for `guard.resource` on a Mongoose model. It filters by the model's policies, sorts and pages in the
 * database, and writes only to a document that is still as it was loaded.
 *
 * @example app.use("/posts", express.json(), guard.resource(Post, mongooseStore(PostDocument)));
 */
export function mongooseStore<Of extends MongooseModel>(
  model: Of,
  options: MongooseStoreOptions = {},
): ReadyStore<ReturnType<Of["hydrate"]>, Filter, Of["db"]> {
  checkStoreOptions("mongooseStore", options, "populate");
  if (![options.populate ?? []].flat().every((each) => typeof each === "string" || isPlainObject(each)))
    throw new DefinitionError({
      path: "mongooseStore()",
      cause: '"populate" is not valid',
      fix: "Give it what populate() takes",
    });
  const orm = mongooseOrm(modelFrom("mongooseStore", model), options.populate);
  return readyStore("mongooseStore", orm, options) as ReadyStore<never, unknown, never>;
}
