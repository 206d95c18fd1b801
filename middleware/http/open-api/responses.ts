import { type ActorSchemas, targetOf } from "../../../src/adapter/index.js";
import type { JsonSchema } from "../../../src/inspect/index.js";
import { usualStatus } from "../handler.js";
import { titleOf } from "../problem.js";
import { isGet } from "../host-request.js";
import { TOTAL_HEADER } from "../resource/resource.js";
import { isRead } from "../response/collide.js";
import { namedSuccesses } from "../response/responses.js";
import type { Route } from "../route.js";
import { modelShapesIn, type RouteShape } from "../shape/shape.js";
import type { MountedRoute } from "./paths.js";
import { responseSchema } from "./shapes.js";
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
function withPage({ route }: MountedRoute, shape: RouteShape): RouteShape {
  if (!route.list || shape.kind !== "record") return shape;
  const { definition, model } = shape.model;
  const isEnvelope =
    model !== route.model &&
    definition.fields.some(
      (field) =>
        field.position === "item" && field.kind.name === "ref" && targetOf(field).name === route.model.name,
    );
  return isEnvelope ? shape : { ...shape, kind: "list" };
}

function contentFor(
  schemas: ActorSchemas,
  mounted: MountedRoute,
  shape: RouteShape,
  isSuccess: boolean,
): Content {
  const { route, method } = mounted;
  const whole = isSuccess ? withPage(mounted, shape) : shape;
  return {
    "application/json": { schema: responseSchema(schemas, route, whole, isSuccess && isRead(route, method)) },
  };
}

/** The shapes that a success may have, by status. What a handler sets or returns is not known. */
export function successesOf(mounted: MountedRoute): [status: string, shape: RouteShape | undefined][] {
  const { route, method } = mounted;
  const { responses, hasHandler } = route;
  const named = namedSuccesses(responses);
  if (named.length > 0) {
    const statuses = new Set(route.status === undefined ? named : [...named, route.status]);
    return [...statuses].map((each) => [String(each), responses!.named.get(each)]);
  }

  const shape = responses?.success;
  const isOwnModel = shape?.kind === "record" && shape.model.model === route.model;
  const isDelete = route.operationFor(method).own.base === "delete";
  if (!hasHandler)
    return [
      [String(mounted.status ?? (isGet(mounted) ? 200 : "2XX")), isDelete && isOwnModel ? undefined : shape],
    ];

  const status = String(usualStatus(route, method));
  const isUnsaid = !responses || responses.isDefault;
  if (isUnsaid && isDelete) return [[String(route.status ?? 204), undefined]];
  const mayBeEmpty = isUnsaid && !isGet(mounted) && route.status === undefined && status === "200";
  return mayBeEmpty
    ? [
        [status, shape],
        ["204", undefined],
      ]
    : [[status, shape]];
}

function problemStatusesOf(mounted: MountedRoute, isStranger: boolean): number[] {
  const { route, method } = mounted;
  const { query, params, list, existing, responses, signedIn, challenge, hasHandler } = route;
  const { own, body } = route.operationFor(method);
  const success = responses && withPage(mounted, responses.success);
  const isSingleRead =
    isRead(route, method) && success && modelShapesIn(success).some(({ kind }) => kind === "record");
  const mayBeForbidden = body !== undefined || own.base !== "read";
  const isChallenged = isStranger && challenge !== undefined;
  return [
    ...(query || params || list ? [400] : []),
    ...(signedIn || (mayBeForbidden && isChallenged) ? [401] : []),
    ...(mayBeForbidden && !isChallenged ? [403] : []),
    ...(existing || isSingleRead || (hasHandler && isGet(mounted) && !list) ? [404] : []),
    ...(mounted.mayConflict ? [409] : []),
    ...(body ? [413, 415, 422] : []),
  ];
}

function problemResponse({ hasOnProblem, challenge }: Route, status: number): OpenApiResponse {
  const header = { description: "How to sign in.", schema: { type: "string", const: challenge } };
  return {
    description: titleOf(status),
    ...(status === 401 && challenge && { headers: { "WWW-Authenticate": header } }),
    // What `onProblem` sends is the app's own affair.
    ...(!hasOnProblem && {
      content: { "application/problem+json": { schema: { $ref: SCHEMAS_AT + PROBLEM } } },
    }),
  };
}

/** `schemas` are those of the actor whom the responses are read as. */
export function responsesOf(
  schemas: ActorSchemas,
  mounted: MountedRoute,
  isStranger: boolean,
): Record<string, OpenApiResponse> {
  const responses: Record<string, OpenApiResponse> = {};
  for (const [status, shape] of successesOf(mounted)) {
    const hasBody = shape && status !== "204" && mounted.method !== "HEAD";
    responses[status] = {
      description: "Success",
      ...(mounted.hasTotal && { headers: { [TOTAL_HEADER]: totalHeader() } }),
      ...(hasBody && { content: contentFor(schemas, mounted, shape, true) }),
    };
  }
  for (const status of problemStatusesOf(mounted, isStranger))
    responses[status] = problemResponse(mounted.route, status);
  for (const [status, shape] of mounted.route.responses?.named ?? []) {
    if (status < 300) continue;
    const problem = responses[status];
    responses[status] = {
      description: `Status ${status}`,
      ...problem,
      content: { ...problem?.content, ...contentFor(schemas, mounted, shape, false) },
    };
  }
  return responses;
}
