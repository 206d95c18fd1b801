// The shapes that a route answers with.
import { definitionOf, type Report, toList } from "../../../src/adapter/index.js";
import type { AnyModel } from "../../../src/index.js";
import { baseAmong, type RouteModel, routeModel, type Scope } from "../route-model.js";
import { type RouteOptions, shapesByStatus } from "../route-options.js";
import { modelsIn, resolveShape, type RouteShape } from "../shape/shape.js";

export interface Responses {
  /** For a status below 300 that is not named. */
  readonly success: RouteShape;
  readonly named: ReadonlyMap<number, RouteShape>;
  /** `success` is the guard's own model only because no other was given. */
  readonly isDefault: boolean;
}

/** The statuses below 300 that `response` gives a shape. */
export function namedSuccesses(responses: Responses | undefined): number[] {
  return [...(responses?.named.keys() ?? [])].filter((status) => status < 300);
}

export function responsesOf(
  name: string,
  model: AnyModel,
  { response, status }: RouteOptions,
  readScope: Scope,
  report: Report,
): Responses | undefined {
  const base = baseAmong(readScope, [model, ...(response ? modelsIn(response) : [])], report);
  if (base && base !== "read") report('"responseScope" is not a read scope', 'Name one whose base is "read"');
  if (response === false || base !== "read") return undefined;

  const scoped = (each: AnyModel): RouteModel => {
    const { name: envelope, scopes, fields } = definitionOf(each)!;
    const lacking = toList(readScope).find((one) => !scopes.has(one));
    // Falling back to "read" would skip the scope's denies on the records inside an envelope.
    if (lacking && each !== model && fields.some(({ kind }) => kind.name === "ref")) {
      report(
        `${envelope} lacks the scope "${lacking}", so the records inside it would not be read in that scope`,
        `Add scopes: { ${lacking}: "read" } to ${envelope}, or set responseScope`,
      );
    }
    return routeModel(each, readScope, "read");
  };
  const resolve = (given: unknown): RouteShape =>
    resolveShape(given, `${name}.response`, { scoped, readScope });
  const named = shapesByStatus(response);
  const isDefault = !response || named !== undefined;
  const responses = {
    success: resolve(isDefault ? model : response),
    named: new Map(named?.map(([status, given]) => [Number(status), resolve(given)])),
    isDefault,
  };
  const successes = namedSuccesses(responses);
  if (status !== undefined && status !== 204 && successes.length > 0 && !successes.includes(status))
    report(`"response" has no shape for the status ${status}`, "Add one, or leave status out");
  return responses;
}
