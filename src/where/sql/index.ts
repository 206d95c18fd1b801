// What a target that writes SQL through an ORM builds on.
export { declaredPlace } from "./declared-places.js";
export type { Dialect } from "./dialect.js";
export { DIALECTS } from "./dialects.js";
export {
  closed,
  everyRow,
  GAP,
  inserted,
  joined,
  param,
  someRow,
  type Sql,
  sql,
  sqlLogic,
} from "./fragment.js";
export { jsonPlace, jsonValue } from "./json-places.js";
export { arrayParam } from "./postgres.js";
export {
  booleanScalar,
  columnPlace,
  dayParam,
  momentScalar,
  numberScalar,
  textScalar,
  truthIn,
} from "./scalars.js";
export { decimalSort } from "./spelt-decimals.js";
