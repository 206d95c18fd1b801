import { checkWhereOptions, whereFor, type WhereOptions } from "../../src/adapter/index.js";
import type { Interaction } from "../../src/index.js";
import { modelFrom, type MongooseModel } from "./host.js";
import { filterOf, targetFor } from "./target.js";

/** A filter for `find` and for `$match`. Its one key is `$and`. */
export type MongooseFilter = { $and: Record<never, never>[] };

/** The options of `mongooseWhere`. */
export type MongooseWhereOptions = WhereOptions<Readonly<Record<string, unknown>>>;

/**
 * The documents for which `can` is true, as a filter whose values are cast already, so that it serves in `$match` too.
 *
 * @example PostDocument.find({ $and: [mongooseWhere(interaction, PostDocument), { topic: "news" }] })
 */
export function mongooseWhere(
  interaction: Interaction | undefined,
  model: MongooseModel,
  options: MongooseWhereOptions = {},
): MongooseFilter {
  checkWhereOptions("mongooseWhere", options);
  const host = modelFrom("mongooseWhere", model);
  return filterOf(host, whereFor(interaction, targetFor(host), options)) as MongooseFilter;
}
