export type { ReadyStore, ReadyStoreCall, ReadyStoreQuery } from "../common/types.js";
export { prismaStore, type PrismaStoreOptions } from "./store.js";
export { prismaWhere, type PrismaWhereOptions } from "./where.js";
