export { explain, type Explanation } from "./explain.js";
export { accessMatrix } from "./matrix/access-matrix.js";
export type { AccessChange } from "./matrix/change.js";
export { diffAccess } from "./matrix/diff-access.js";
export type { AccessMatrix, FieldAccess, ModelAccess, RecordAccess } from "./matrix/format.js";
export type { JsonSchema } from "./schema/keywords.js";
export { toJsonSchema } from "./schema/to-json-schema.js";
