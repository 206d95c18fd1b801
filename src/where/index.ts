export type { NativeRelations } from "./natives.js";
export { type SqlCondition, sqlWhere, type SqlWhereOptions } from "./sql/sql-where.js";
export type { Where, WhereTest } from "./types.js";
export { whereOf } from "./where-of.js";
