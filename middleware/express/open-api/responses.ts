import type { JsonSchema } from "../../../src/inspect/schema/keywords.js";
import { targetOf } from "../../../src/structures/ref.js";
import { type Problem, TITLES } from "../problem.js";
import { isGet } from "../request/admit.js";
import type { Use } from "../route.js";
import type { Stop } from "./stops.js";
import type { Content, OpenApiResponse } from "./types.js";
import { SCHEMAS_AT, type Viewer } from "./viewer.js";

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

function isRead(stop: Stop): boolean {
  return isGet(stop) || stop.route.operationFor(stop.method).subject.base === "read";
}

/** A page comes as an array, unless its model is an envelope around a list of the guard's own. */
function isArray({ route }: Stop, { definition, model }: Use): boolean {
  if (!route.list) return false;
  return (
    model === route.model ||
    !definition.fields.some(
      (field) =>
        field.position === "item" && field.kind.name === "ref" && targetOf(field).name === route.model.name,
    )
  );
}

function contentFor(viewer: Viewer, stop: Stop, use: Use, isSuccess: boolean): Content {
  const state = viewer.interact(use);
  const record = viewer.may(use) ? viewer.catalog.refTo(state) : undefined;
  const json = (schema: JsonSchema): Content => ({ "application/json": { schema } });
  if (isSuccess && isArray(stop, use)) return json({ type: "array", items: record ?? false });

  // A hidden record is a 404 where it is the answer to a read, and `{}` elsewhere.
  const empty = { type: "object", maxProperties: 0 };
  const isNeverEmpty = state.terms.plan.verdicts[0]!.visible === true || (isSuccess && isRead(stop));
  return json(!record ? empty : isNeverEmpty ? record : { anyOf: [record, empty] });
}

/** The models that a success may be read with, by status. A handler's own status is not known. */
export function successesOf(stop: Stop): [status: string, use: Use | undefined][] {
  const { route, method, status = isGet(stop) ? 200 : "2XX" } = stop;
  const named = [...(route.responses?.named ?? [])].filter(([each]) => each < 300);
  if (named.length > 0) return named.map(([each, use]) => [String(each), use]);
  const use = route.responses?.success;
  const isGone = route.operationFor(method).subject.base === "delete" && use?.model === route.model;
  return [[String(status), isGone ? undefined : use]];
}

function problemStatusesOf(stop: Stop): Problem["status"][] {
  const { query, params, list, existing, responses } = stop.route;
  const { subject, body } = stop.route.operationFor(stop.method);
  const isSingleRead = isRead(stop) && responses && !isArray(stop, responses.success);
  return [
    ...(query || params || list ? [400 as const] : []),
    ...(body || subject.base !== "read" ? [403 as const] : []),
    ...(existing || isSingleRead ? [404 as const] : []),
    ...(body ? ([413, 415, 422] as const) : []),
  ];
}

export function responsesOf(viewer: Viewer, stop: Stop): Record<string, OpenApiResponse> {
  const responses: Record<string, OpenApiResponse> = {};
  for (const [status, use] of successesOf(stop)) {
    const hasBody = use && status !== "204" && stop.method !== "HEAD";
    responses[status] = {
      description: "Success",
      ...(hasBody && { content: contentFor(viewer, stop, use, true) }),
    };
  }
  for (const status of problemStatusesOf(stop)) {
    // What `onProblem` sends is the app's own affair.
    const content = !stop.route.settings.onProblem && {
      "application/problem+json": { schema: { $ref: SCHEMAS_AT + PROBLEM } },
    };
    responses[status] = { description: TITLES[status], ...(content && { content }) };
  }
  for (const [status, use] of stop.route.responses?.named ?? []) {
    if (status < 300) continue;
    const { description = `Status ${status}`, content } = responses[status] ?? {};
    responses[status] = { description, content: { ...content, ...contentFor(viewer, stop, use, false) } };
  }
  return responses;
}
