export type { ReadyStore, ReadyStoreCall, ReadyStoreQuery } from "../common/types.js";
export { drizzleStore, type DrizzleStoreOptions } from "./store.js";
export { drizzleWhere, type DrizzleWhereOptions } from "./where.js";
