export type { ListCondition, ListQuery } from "./list-types.js";
