export { expressGuard } from "./guard.js";
export type { Admission, Guard, GuardMiddleware } from "./guard-types.js";
export type { ListCondition, ListOperator, ListQuery } from "../http/request/list-types.js";
export { toOpenApi } from "../http/open-api/to-open-api.js";
export type { OpenApiDocument, OpenApiOptions } from "../http/open-api/types.js";
export type { BodiesOptions, ExpressGuardOptions, GuardOptions } from "./options-types.js";
export type { Problem } from "../http/problem.js";
export type { ResourceOptions, Store, StoreCall } from "./resource-types.js";
