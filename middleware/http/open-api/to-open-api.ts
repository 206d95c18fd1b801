import { ActorSchemas, checkOptionNames, isPlainObject } from "../../../src/adapter/index.js";
import { checkOptions, type Expectation, reporting } from "../options.js";
import { isGet } from "../host-request.js";
import { modelShapesIn, type RouteShape } from "../shape/shape.js";
import { bodyContent } from "./body-content.js";
import { parametersOf } from "./parameters.js";
import { PROBLEM, problemSchema, responsesOf, SCHEMAS_AT, successesOf } from "./responses.js";
import { type MountedRoute, mountedRoutesOf } from "./paths.js";
import { bodySchema } from "./shapes.js";
import type { OpenApiDocument, OpenApiOperation, OpenApiOptions } from "./types.js";

const OPTIONS: Record<keyof OpenApiOptions, Expectation> = {
  info: [
    (info) => isPlainObject(info) && typeof info.title === "string" && typeof info.version === "string",
    '{ title: "My API", version: "1.0.0" }',
  ],
  actor: [(actor) => typeof actor === "object", "the actor itself, or null for a stranger"],
  routes: [isPlainObject, 'guards and resources by path, such as { "GET /me": guard(User) }'],
  respondAs: [isPlainObject, 'actors by route, such as { "POST /sign-in": { id: "someone" } }'],
};

function checkedRoutes(options: OpenApiOptions): MountedRoute[] {
  reporting("toOpenApi()", (report) => {
    checkOptions(options, OPTIONS, report);
    for (const name of ["info", "routes"] as const)
      if (options?.[name] === undefined) report(`"${name}" is missing`, `Give it ${OPTIONS[name][1]}`);
  });
  return reporting("toOpenApi()", (report) => {
    checkOptionNames(options.respondAs ?? {}, Object.keys(options.routes), report);
    return mountedRoutesOf(options.routes, report);
  });
}

/** Whether any request of this actor's could get through, and be answered. */
function isReachable(schemas: ActorSchemas, reader: ActorSchemas, mounted: MountedRoute): boolean {
  const { route, method } = mounted;
  const { query, params, existing, list, responses, signedIn } = route;
  if (signedIn && schemas.isForStranger) return false;
  const { own, body, skipsOwn } = route.operationFor(method);
  const sent = body ? modelShapesIn(body).map(({ model }) => model) : [];
  const needed = [query, params, ...sent, skipsOwn ? undefined : own];
  if (!needed.every((model) => !model || schemas.isEverOpen(model))) return false;
  // Such a read is also judged on what the handler answers with.
  const isJudgedByResponse =
    isGet(mounted) && own.base === "read" && responses && !body && !existing && !list;
  const isEverFound = (shape: RouteShape): boolean =>
    modelShapesIn(shape).every(({ kind, model }) => kind === "list" || reader.isEverOpen(model));
  return !isJudgedByResponse || successesOf(mounted).some(([, shape]) => shape && isEverFound(shape));
}

function operationOf(schemas: ActorSchemas, reader: ActorSchemas, mounted: MountedRoute): OpenApiOperation {
  const { route, method, id } = mounted;
  const { body } = route.operationFor(method);
  const parameters = parametersOf(schemas, mounted);
  const schema = body && bodySchema(schemas, route, body);
  return {
    operationId: id,
    tags: [route.model.name],
    ...(parameters.length > 0 && { parameters }),
    ...(schema && { requestBody: { required: true, content: bodyContent(schemas, schema) } }),
    responses: responsesOf(reader, mounted, schemas.isForStranger),
  };
}

/**
 * An OpenAPI 3.1 document of guarded routes, as one actor sees them. Fields and operations that are closed
 * to that actor are absent. No hook runs.
 *
 * @example toOpenApi({ info: { title: "Staff", version: "1.0.0" }, actor, routes: { "GET /me": me, "/users": users } })
 */
export function toOpenApi(options: OpenApiOptions): OpenApiDocument {
  const mountedRoutes = checkedRoutes(options);
  const schemas = new ActorSchemas(options.actor, SCHEMAS_AT);
  schemas.add(PROBLEM, problemSchema());

  const paths: OpenApiDocument["paths"] = {};
  const readers = new Map(Object.entries(options.respondAs ?? {}));
  for (const mounted of mountedRoutes) {
    const reader = readers.has(mounted.key) ? schemas.as(readers.get(mounted.key)) : schemas;
    if (isReachable(schemas, reader, mounted))
      (paths[mounted.path] ??= {})[mounted.method.toLowerCase()] = operationOf(schemas, reader, mounted);
  }
  return {
    openapi: "3.1.0",
    info: structuredClone(options.info),
    paths,
    components: { schemas: schemas.named },
  };
}
