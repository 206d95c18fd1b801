export { expressGuard } from "./guard.js";
export type { Admission, ExpressGuardOptions, Guard, GuardMiddleware, GuardOptions } from "./guard-types.js";
export type { ListCondition, ListQuery } from "./list-types.js";
export { toOpenApi } from "./open-api/to-open-api.js";
export type { OpenApiDocument, OpenApiOptions } from "./open-api/types.js";
export type { Problem } from "./problem.js";
export type { ResourceOptions, Store, StoreCall } from "./resource-types.js";
