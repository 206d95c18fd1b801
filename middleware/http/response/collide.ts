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
  /** What is sent in each place that holds one record. */
  readonly records: ReadonlyMap<RouteShape, unknown>;
}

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

/** Undefined for a record that is hidden. */
function readModel(reading: Reading, shape: ModelShape, given: unknown, path: Path): Eventually<unknown> {
  const { request } = reading;
  const { name, root } = shape.model.definition;
  if (shape.kind === "list" && !Array.isArray(given))
    throw mistake(request, `${nameAt(path)} must be an array.`);
  if (shape.kind === "record" && path.length > 0 && Array.isArray(given))
    throw mistake(request, `${nameAt(path)} must be one record. For a list, write [${name}] in the shape.`);
  if (Array.isArray(given) ? given.some((item) => isEnvelope(item, root)) : isEnvelope(given, root)) {
    throw mistake(
      request,
      `${nameAt(path)} has none of the fields of ${name}. Give an envelope a model of its own or a shape, as "response".`,
    );
  }
  return readWith(reading, shape.model, given, path, mayBePage(reading, shape));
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
    const all = {
      ...(values.at(-1) as Fields),
      ...Object.fromEntries(keys.map((key, at) => [key, values[at]])),
    };
    return Object.fromEntries(shape.keys.filter((key) => key in all).map((key) => [key, all[key]]));
  });
}

function read(reading: Reading, shape: RouteShape, given: unknown, path: Path): Eventually<unknown> {
  if (shape.kind === "object") return readObject(reading, shape, given, path);
  return shape.kind === "list" ? readModel(reading, shape, given, path) : reading.records.get(shape);
}

/** The places of a shape that hold one record, with what the response has there. */
function placesOfRecords(shape: RouteShape, given: unknown, path: Path): [ModelShape, unknown, Path][] {
  if (shape.kind !== "object") return shape.kind === "record" ? [[shape, given, path]] : [];
  if (!isRecord(given)) return [];
  return [...shape.shapes].flatMap(([key, inner]) =>
    key in given ? placesOfRecords(inner, given[key], [...path, key]) : [],
  );
}

/** What the reader may see of a guarded response. Throws where the server is at fault. */
export function collideResponse(request: GuardedRequest, status: number, body: object): Eventually<Answer> {
  const { route, host } = request;
  const whole = responseShape(route, status) ?? route.responses!.success;
  const reading = { request, whole, records: new Map<RouteShape, unknown>() };
  const needsEveryRecord = status < 300 && isRead(route, host.method);

  // Records come first. The values beside a missing or hidden one often do not fit, and a 500 would tell which it is.
  const places = placesOfRecords(whole, body, []);
  if (needsEveryRecord && places.some(([, given]) => given == null)) return { problem: notFound() };
  const records = places.map(([shape, given, path]) =>
    given == null ? null : readModel(reading, shape, given, path),
  );
  return after(together(records), (values): Eventually<Answer> => {
    if (needsEveryRecord && values.includes(undefined)) return { problem: notFound() };
    for (const [at, [shape]] of places.entries())
      reading.records.set(shape, values[at] === undefined ? {} : values[at]);
    return after(read(reading, whole, body, []), (value) => ({ body: value }));
  });
}
