// What becomes of a value that a handler responds with.
import {
  after,
  describeIssue,
  type Eventually,
  type Field,
  isRecord,
  targetOf,
} from "../../../src/adapter/index.js";
import { CollisionError } from "../../../src/index.js";
import { type GuardedRequest, interact, mistake } from "../guarded-request.js";
import { isGet } from "../host-request.js";
import { notFound, type Problem } from "../problem.js";
import type { Route, RouteModel } from "../route.js";

/** A body to send, or a problem to send in its place. */
export interface Answer {
  readonly body?: unknown;
  readonly problem?: Problem | undefined;
}

/** The model for a response of a status. Undefined if such a response passes untouched. */
export function responseModel({ responses }: Route, status: number): RouteModel | undefined {
  return responses?.named.get(status) ?? (status < 300 ? responses?.success : undefined);
}

/** Whether a single hidden record in a successful response is a 404. After a write it is `{}`. */
export function isRead(route: Route, method: string): boolean {
  return isGet({ method }) || route.operationFor(method).own.base === "read";
}

/** Colliding such an object would quietly send `{}`. */
function isEnvelope(value: unknown, { parts }: Field): boolean {
  if (!isRecord(value)) return false;
  for (const { storedAs, name } of parts) if (storedAs in value || name in value) return false;
  return Object.keys(value).length > 0 && parts.some(({ compute }) => !compute);
}

/** Whether a read dropped records of the listed model: from the list itself, or from a list in its envelope. */
function hasDropped(field: Field, listed: string, given: unknown, read: unknown): boolean {
  if (Array.isArray(given) && Array.isArray(read)) {
    const [item] = field.parts;
    const isPage = !field.parent || (item?.kind.name === "ref" && targetOf(item).name === listed);
    return isPage && read.length < given.length;
  }
  if (field.kind.partsAre !== "field" || !isRecord(given) || !isRecord(read)) return false;
  return field.parts.some(
    (part) =>
      part.kind.partsAre !== undefined &&
      part.name in read &&
      hasDropped(part, listed, given[part.storedAs], read[part.name]),
  );
}

/** What the actor may see of a record or a list, under a status that has a model. Throws where the server is at fault. */
export function collideResponse(request: GuardedRequest, status: number, body: object): Eventually<Answer> {
  const { route, host } = request;
  const model = responseModel(route, status)!;
  const { name, root } = model.definition;
  if (Array.isArray(body) ? body.some((item) => isEnvelope(item, root)) : isEnvelope(body, root)) {
    throw mistake(
      request,
      `the response has none of the fields of ${name}. Give an envelope a model of its own, as "response".`,
    );
  }
  return after(interact(request, model).collide(body), ({ ok, value, issues }): Answer => {
    if (!ok) {
      if (issues[0]!.code === "forbidden")
        return status < 300 && isRead(route, host.method) ? { problem: notFound() } : { body: {} };
      // Not a CollisionError itself, which an error handler would take for the client's mistake.
      throw mistake(request, `the response does not fit ${name}: ${issues.map(describeIssue).join("; ")}.`, {
        cause: new CollisionError(issues),
      });
    }
    if (route.list && hasDropped(root, route.model.name, body, value)) {
      throw mistake(
        request,
        "the list holds a record that is hidden from the actor, which paging would reveal. Leave it out in the store.",
      );
    }
    return { body: value };
  });
}
