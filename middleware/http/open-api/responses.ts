import { type ActorSchemas, targetOf } from "../../../src/adapter/index.js";
import type { JsonSchema } from "../../../src/inspect/index.js";
import { titleOf } from "../problem.js";
import { isGet } from "../host-request.js";
import { TOTAL_HEADER } from "../resource/resource.js";
import { isRead } from "../response/collide.js";
import type { RouteModel } from "../route.js";
import type { MountedRoute } from "./paths.js";
import type { Content, OpenApiResponse } from "./types.js";

export const SCHEMAS_AT = "#/components/schemas/";
export const PROBLEM = "Problem";

export function problemSchema(): JsonSchema {
  const text = (): JsonSchema => ({ type: "string" });
  const issue = {
    type: "object",
    properties: {
      code: text(),
      path: { type: "array", items: { anyOf: [text(), { type: "integer" }] } },
      message: text(),
      params: { type: "object" },
      pointer: { type: "string", format: "json-pointer" },
    },
    required: ["code", "path", "message", "pointer"],
  };
  return {
    title: PROBLEM,
    description: "Why a request was refused, as RFC 9457 lays it out.",
    type: "object",
    properties: {
      type: text(),
      title: text(),
      status: { type: "integer" },
      detail: text(),
      errors: { type: "array", items: issue },
    },
    required: ["type", "title", "status", "detail", "errors"],
  };
}

function totalHeader(): NonNullable<OpenApiResponse["headers"]>[string] {
  return {
    description: "How many records meet the filter, on all pages.",
    schema: { type: "integer", minimum: 0 },
  };
}

/** A page comes as an array, unless its model is an envelope around a list of the guard's own. */
function isArray({ route }: MountedRoute, { definition, model }: RouteModel): boolean {
  if (!route.list) return false;
  return (
    model === route.model ||
    !definition.fields.some(
      (field) =>
        field.position === "item" && field.kind.name === "ref" && targetOf(field).name === route.model.name,
    )
  );
}

function contentFor(
  schemas: ActorSchemas,
  mounted: MountedRoute,
  model: RouteModel,
  isSuccess: boolean,
): Content {
  const record = schemas.isEverOpen(model) ? schemas.refTo(model) : undefined;
  const json = (schema: JsonSchema): Content => ({ "application/json": { schema } });
  if (isSuccess && isArray(mounted, model)) return json({ type: "array", items: record ?? false });

  // A hidden record is a 404 where it is the answer to a read, and `{}` elsewhere.
  const empty = { type: "object", maxProperties: 0 };
  const isNeverEmpty = schemas.isAlwaysOpen(model) || (isSuccess && isRead(mounted.route, mounted.method));
  return json(!record ? empty : isNeverEmpty ? record : { anyOf: [record, empty] });
}

/** The models that a success may be read with, by status. A handler's own status is not known. */
export function successesOf(mounted: MountedRoute): [status: string, model: RouteModel | undefined][] {
  const { route, method, status = isGet(mounted) ? 200 : "2XX" } = mounted;
  const named = [...(route.responses?.named ?? [])].filter(([each]) => each < 300);
  if (named.length > 0) return named.map(([each, model]) => [String(each), model]);
  const model = route.responses?.success;
  const isGone = route.operationFor(method).own.base === "delete" && model?.model === route.model;
  return [[String(status), isGone ? undefined : model]];
}

function problemStatusesOf(mounted: MountedRoute): number[] {
  const { query, params, list, hasExisting, responses } = mounted.route;
  const { own, body } = mounted.route.operationFor(mounted.method);
  const isSingleRead =
    isRead(mounted.route, mounted.method) && responses && !isArray(mounted, responses.success);
  return [
    ...(query || params || list ? [400] : []),
    ...(body || own.base !== "read" ? [403] : []),
    ...(hasExisting || isSingleRead ? [404] : []),
    ...(mounted.mayConflict ? [409] : []),
    ...(body ? [413, 415, 422] : []),
  ];
}

export function responsesOf(schemas: ActorSchemas, mounted: MountedRoute): Record<string, OpenApiResponse> {
  const responses: Record<string, OpenApiResponse> = {};
  for (const [status, model] of successesOf(mounted)) {
    const hasBody = model && status !== "204" && mounted.method !== "HEAD";
    responses[status] = {
      description: "Success",
      ...(mounted.hasTotal && { headers: { [TOTAL_HEADER]: totalHeader() } }),
      ...(hasBody && { content: contentFor(schemas, mounted, model, true) }),
    };
  }
  for (const status of problemStatusesOf(mounted)) {
    // What `onProblem` sends is the app's own affair.
    const content = !mounted.route.hasOnProblem && {
      "application/problem+json": { schema: { $ref: SCHEMAS_AT + PROBLEM } },
    };
    responses[status] = { description: titleOf(status), ...(content && { content }) };
  }
  for (const [status, model] of mounted.route.responses?.named ?? []) {
    if (status < 300) continue;
    const { description = `Status ${status}`, content } = responses[status] ?? {};
    responses[status] = {
      description,
      content: { ...content, ...contentFor(schemas, mounted, model, false) },
    };
  }
  return responses;
}
