// What becomes of a value that a handler responds with.
import {
  after,
  describeIssue,
  type Eventually,
  type Fields,
  isRecord,
  requiredAt,
  together,
  under,
} from "../../../src/adapter/index.js";
import { CollisionError, type Issue, type Path } from "../../../src/index.js";
import { type GuardedRequest, interactAsReader, mistake } from "../guarded-request.js";
import { isGet } from "../host-request.js";
import { notFound, type Problem } from "../problem.js";
import type { Route } from "../route.js";
import type { RouteModel } from "../route-model.js";
import { type ModelShape, modelShapesIn, type ObjectShape, type RouteShape } from "../shape/shape.js";
import { hasDropped, isEnvelope, lackingIn } from "./mistakes.js";

/** A body to send, or a problem to send in its place. */
export interface Answer {
  readonly body?: unknown;
  readonly problem?: Problem | undefined;
}

/** One response on its way out. */
interface Reading {
  readonly request: GuardedRequest;
  readonly whole: RouteShape;
  /** A record that is hidden or missing makes the whole response a 404. */
  readonly needsEveryRecord: boolean;
}

/** Stands in the place of a record, and of all around it, where the response is to be a 404. */
const NOT_FOUND = Symbol("not found");

/** The shape for a response of a status. Undefined if such a response passes untouched. */
export function responseShape({ responses }: Route, status: number): RouteShape | undefined {
  return responses?.named.get(status) ?? (status < 300 ? responses?.success : undefined);
}

/** Whether a single hidden record in a successful response is a 404. After a write it is `{}`. */
export function isRead(route: Route, method: string): boolean {
  return isGet({ method }) || route.operationFor(method).own.base === "read";
}

function nameAt(path: Path): string {
  return path.length > 0 ? `"${path.join(".")}" of the response` : "the response";
}

/** Not a CollisionError itself, which an error handler would take for the client's mistake. */
function misfit({ request }: Reading, what: string, issues: readonly Issue[]): Error {
  const message = `the response does not fit ${what}: ${issues.map(describeIssue).join("; ")}.`;
  return mistake(request, message, { cause: new CollisionError(issues) });
}

/** What the reader sees of a record or a list. Undefined for a record that is hidden. */
function readWith(
  reading: Reading,
  model: RouteModel,
  given: unknown,
  path: Path,
  mayBePage: boolean,
): Eventually<unknown> {
  const { request } = reading;
  const { name, root } = model.definition;
  return after(interactAsReader(request, model).collide(given), ({ ok, value, issues }) => {
    if (!ok && issues[0]!.code === "forbidden") return undefined;
    if (!ok) throw misfit(reading, name, under(path, issues));
    if (request.route.list && mayBePage && hasDropped(root, request.route.model.name, given, value)) {
      throw mistake(
        request,
        "the list holds a record that is hidden from the actor, which paging would reveal. Leave it out in the store.",
      );
    }
    return value;
  });
}

/** Of several lists in a shape, those of the guard's own model are the page, if there are any. */
function mayBePage({ request: { route }, whole }: Reading, shape: ModelShape): boolean {
  const isOwnList = ({ kind, model }: ModelShape): boolean =>
    kind === "list" && model.definition.name === route.model.name;
  return !!route.list && (isOwnList(shape) || !modelShapesIn(whole).some(isOwnList));
}

function readRecords(reading: Reading, shape: ModelShape, given: unknown, path: Path): Eventually<unknown> {
  const { request, needsEveryRecord } = reading;
  const { name, root } = shape.model.definition;
  if (shape.kind === "list" && !Array.isArray(given))
    throw mistake(request, `${nameAt(path)} must be an array.`);
  if (shape.kind === "record" && path.length > 0 && Array.isArray(given))
    throw mistake(request, `${nameAt(path)} must be one record. For a list, write [${name}] in the shape.`);
  if (given == null) return null;
  if (Array.isArray(given) ? given.some((item) => isEnvelope(item, root)) : isEnvelope(given, root)) {
    throw mistake(
      request,
      `${nameAt(path)} has none of the fields of ${name}. Give an envelope a model of its own or a shape, as "response".`,
    );
  }
  return after(
    readWith(reading, shape.model, given, path, mayBePage(reading, shape)),
    (value) => value ?? (needsEveryRecord ? NOT_FOUND : {}),
  );
}

function readBlueprints(
  reading: Reading,
  { blueprints, shapes }: ObjectShape,
  given: Fields,
  path: Path,
): Eventually<unknown> {
  if (!blueprints) return {};
  const { root } = blueprints.definition;
  if (shapes.size === 0 && isEnvelope(given, root))
    throw mistake(reading.request, `${nameAt(path)} has none of the keys of its shape.`);
  return after(readWith(reading, blueprints, given, path, true), (value) => {
    const lacking = lackingIn(root, value, path);
    if (lacking.length > 0) throw misfit(reading, "its shape", lacking.map(requiredAt));
    return value;
  });
}

function readObject(reading: Reading, shape: ObjectShape, given: unknown, path: Path): Eventually<unknown> {
  if (!isRecord(given)) throw mistake(reading.request, `${nameAt(path)} must be an object.`);
  const keys = [...shape.shapes.keys()];
  const lacking = keys.filter((key) => !(key in given));
  if (lacking.length > 0)
    throw misfit(
      reading,
      "its shape",
      lacking.map((key) => requiredAt([...path, key])),
    );

  const inner = keys.map((key) => read(reading, shape.shapes.get(key)!, given[key], [...path, key]));
  return after(together([...inner, readBlueprints(reading, shape, given, path)]), (values) => {
    if (values.includes(NOT_FOUND)) return NOT_FOUND;
    const all = {
      ...(values.at(-1) as Fields),
      ...Object.fromEntries(keys.map((key, at) => [key, values[at]])),
    };
    return Object.fromEntries(shape.keys.filter((key) => key in all).map((key) => [key, all[key]]));
  });
}

function read(reading: Reading, shape: RouteShape, given: unknown, path: Path): Eventually<unknown> {
  return shape.kind === "object"
    ? readObject(reading, shape, given, path)
    : readRecords(reading, shape, given, path);
}

function lacksRecord(shape: RouteShape, given: unknown): boolean {
  if (shape.kind !== "object") return shape.kind === "record" && given == null;
  return (
    isRecord(given) &&
    [...shape.shapes].some(([key, inner]) => key in given && lacksRecord(inner, given[key]))
  );
}

/** What the reader may see of a guarded response. Throws where the server is at fault. */
export function collideResponse(request: GuardedRequest, status: number, body: object): Eventually<Answer> {
  const { route, host } = request;
  const whole = responseShape(route, status) ?? route.responses!.success;
  const reading = { request, whole, needsEveryRecord: status < 300 && isRead(route, host.method) };
  // First, since the values beside a missing record are often missing too, and a 500 would tell it from a hidden one.
  if (reading.needsEveryRecord && lacksRecord(whole, body)) return { problem: notFound() };
  return after(read(reading, whole, body, []), (value) =>
    value === NOT_FOUND ? { problem: notFound() } : { body: value },
  );
}
