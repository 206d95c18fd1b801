export type { ReadyStore, ReadyStoreCall, ReadyStoreQuery } from "../common/types.js";
export { applyChanges } from "./apply-changes.js";
export { mongooseStore, type MongooseStoreOptions } from "./store.js";
export { type MongooseFilter, mongooseWhere, type MongooseWhereOptions } from "./where.js";
