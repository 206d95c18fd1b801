export type { ReadyStore, ReadyStoreCall, ReadyStoreQuery } from "../shared/types.js";
export { prismaStore, type PrismaStoreOptions } from "./store.js";
export { prismaWhere, type PrismaWhereOptions } from "./where.js";
