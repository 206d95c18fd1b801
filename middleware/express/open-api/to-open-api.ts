import { isPlainObject } from "../../../src/support/values.js";
import { checkOptions, type Expectation, reporting } from "../setup.js";
import { isGet } from "../request/admit.js";
import { parametersOf } from "./parameters.js";
import { PROBLEM, problemSchema, responsesOf, successesOf } from "./responses.js";
import { type Stop, stopsOf } from "./stops.js";
import type { OpenApiDocument, OpenApiOperation, OpenApiOptions } from "./types.js";
import { Viewer } from "./viewer.js";

const OPTIONS: Record<keyof OpenApiOptions, Expectation> = {
  info: [
    (info) => isPlainObject(info) && typeof info.title === "string" && typeof info.version === "string",
    '{ title: "My API", version: "1.0.0" }',
  ],
  actor: [(actor) => typeof actor === "object", "the actor itself, or null for a stranger"],
  routes: [isPlainObject, 'guards and resources by path, such as { "GET /me": guard(User) }'],
};

function checkedStops(options: OpenApiOptions): Stop[] {
  reporting("toOpenApi()", (report) => {
    checkOptions(options, OPTIONS, report);
    for (const name of ["info", "routes"] as const)
      if (options?.[name] === undefined) report(`"${name}" is missing`, `Give it ${OPTIONS[name][1]}`);
  });
  return reporting("toOpenApi()", (report) => stopsOf(options.routes, report));
}

/** Whether any request of this actor's could get through, and be answered. */
function isReachable(viewer: Viewer, stop: Stop): boolean {
  const { query, params, existing, list, responses } = stop.route;
  const { subject, body } = stop.route.operationFor(stop.method);
  if (![query, params, body].every((use) => !use || viewer.may(use))) return false;
  if (body && !existing) return true;
  // Such a read is judged on what the handler answers with.
  if (isGet(stop) && subject.base === "read" && responses && !existing && !list)
    return successesOf(stop).some(([, use]) => use && viewer.may(use));
  return viewer.may(subject);
}

function operationOf(viewer: Viewer, stop: Stop): OpenApiOperation {
  const { route, method, id } = stop;
  const { body } = route.operationFor(method);
  const parameters = parametersOf(viewer, stop);
  const schema = body && viewer.catalog.refTo(viewer.interact(body, route.unauthorized));
  return {
    operationId: id,
    tags: [route.model.name],
    ...(parameters.length > 0 && { parameters }),
    ...(schema && { requestBody: { required: true, content: { "application/json": { schema } } } }),
    responses: responsesOf(viewer, stop),
  };
}

/**
 * An OpenAPI 3.1 document of guarded routes, as one actor sees them. Fields and operations that are closed
 * to that actor are absent. No hook runs.
 *
 * @example toOpenApi({ info: { title: "Staff", version: "1.0.0" }, actor, routes: { "GET /me": me, "/users": users } })
 */
export function toOpenApi(options: OpenApiOptions): OpenApiDocument {
  const stops = checkedStops(options);
  const viewer = new Viewer(options.actor);
  viewer.catalog.add(PROBLEM, problemSchema());

  const paths: OpenApiDocument["paths"] = {};
  for (const stop of stops.filter((each) => isReachable(viewer, each)))
    (paths[stop.path] ??= {})[stop.method.toLowerCase()] = operationOf(viewer, stop);
  return {
    openapi: "3.1.0",
    info: structuredClone(options.info),
    paths,
    components: { schemas: viewer.catalog.schemas },
  };
}
