// A guard's options, checked and resolved once, so that a request only looks things up.
import { isWrite } from "../../src/adapter/index.js";
import type { AnyModel } from "../../src/index.js";
import { callName, isModel, reporting } from "./options.js";
import type { ListOperator } from "./request/list-types.js";
import { type Operation, operationsOf } from "./request/operation.js";
import { type Responses, responsesOf } from "./response/responses.js";
import { baseAmong, type RouteModel, routeModel } from "./route-model.js";
import { checkRouteOptions, type RouteOptions } from "./route-options.js";
import { type RouteSettings, routeSettings, type Settings } from "./settings.js";
import { openModel } from "./shape/shape.js";
import type { UrlShape } from "./shape/types.js";

export interface Route extends RouteSettings {
  /** For messages to developers, such as `guard(User)`. */
  readonly name: string;
  /** The app answers problems in its own way. */
  readonly hasOnProblem: boolean;
  /** The guard was given a handler, and is no middleware. */
  readonly hasHandler: boolean;
  readonly model: AnyModel;
  /** The loader. */
  readonly existing: RouteOptions["existing"];
  readonly query: RouteModel | undefined;
  readonly params: RouteModel | undefined;
  /** Under `list: true`: a field may be queried only if each of these reads allows it. */
  readonly list: readonly [RouteModel, ...RouteModel[]] | undefined;
  /** Those that the list takes besides the usual ones. */
  readonly operators: readonly ListOperator[];
  /** Undefined under `response: false`. */
  readonly responses: Responses | undefined;
  readonly status: number | undefined;
  /** `method` is in capitals. */
  operationFor(method: string): Operation;
}

function urlModel(name: string, given: UrlShape | undefined): RouteModel | undefined {
  if (!given) return undefined;
  return isModel(given) ? routeModel(given, "create", "create") : openModel(name, given);
}

export function resolveRoute(
  settings: Settings,
  model: AnyModel,
  options: RouteOptions,
  handler: unknown,
  name = callName("guard", model),
): Route {
  reporting(name, (report) => checkRouteOptions(options, handler, report));
  return reporting(name, (report) => {
    const { scope, existing, query, params, list, status } = options;
    const base = scope === undefined ? undefined : baseAmong(scope, [model], report);
    if (base === "create" && existing)
      report('there is no "existing" record on create', "Leave it out, or name another scope");
    // The body would be dropped, though the handler's type promises it.
    if (handler && base && !isWrite(base) && options.body === model)
      report(
        `in a ${base} scope, "body" cannot be the guard's own model alone`,
        `Put it in a shape, such as { record: ${model.name} }, or name a scope that writes`,
      );
    const readScope = base === "read" ? scope! : undefined;
    const responseScope = options.responseScope ?? readScope ?? "read";
    const listedToo = readScope && readScope !== responseScope ? [routeModel(model, readScope, "read")] : [];
    return {
      ...routeSettings(settings, options, report),
      name,
      hasOnProblem: settings.onProblem !== undefined,
      hasHandler: handler !== undefined,
      model,
      existing,
      query: urlModel(`${name}.query`, query),
      params: urlModel(`${name}.params`, params),
      list: list ? [routeModel(model, responseScope, "read"), ...listedToo] : undefined,
      operators: typeof list === "object" ? [...new Set(list.operators)] : [],
      responses: responsesOf(name, model, options, responseScope, report),
      status,
      operationFor: operationsOf(name, model, options, base, report),
    };
  });
}
