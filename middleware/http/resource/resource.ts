// The options of `guard.resource`, checked and resolved into its routes.
import { type BaseScope, isPlainObject, type Report } from "../../../src/adapter/index.js";
import type { AnyModel } from "../../../src/index.js";
import {
  A_FUNCTION,
  callName,
  checkOptions,
  type Expectation,
  reporting,
  SCOPES,
  STRIP_OR_REJECT,
} from "../options.js";
import { baseAmong, resolveRoute, type Route, type RouteOptions } from "../route.js";
import type { Settings } from "../settings.js";
import { type Action, checkStore, type ResourceStore, type Transaction } from "./store.js";

/** One route of a resource. */
export interface Endpoint {
  readonly action: Action;
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  readonly path: "/" | "/:id";
  /** The status of a success. */
  readonly status: 200 | 201 | 204;
  readonly route: Route;
}

export interface Resource<Call> {
  readonly endpoints: readonly Endpoint[];
  readonly store: ResourceStore<Call>;
  readonly transaction: Transaction<Call> | undefined;
}

interface Options<Call> extends Pick<RouteOptions, "unauthorized"> {
  readonly transaction?: Transaction<Call> | undefined;
  readonly scopes?: { readonly [Name in Action]?: RouteOptions["scope"] } | undefined;
}

const ENDPOINTS: readonly Omit<Endpoint, "route">[] = [
  { action: "list", method: "GET", path: "/", status: 200 },
  { action: "create", method: "POST", path: "/", status: 201 },
  { action: "get", method: "GET", path: "/:id", status: 200 },
  { action: "update", method: "PUT", path: "/:id", status: 200 },
  { action: "update", method: "PATCH", path: "/:id", status: 200 },
  { action: "delete", method: "DELETE", path: "/:id", status: 204 },
];

const BASES: Readonly<Record<Action, BaseScope>> = {
  list: "read",
  get: "read",
  create: "create",
  update: "update",
  delete: "delete",
};

const OPTIONS: Record<keyof Options<unknown>, Expectation> = {
  transaction: A_FUNCTION,
  scopes: [isPlainObject, 'scopes by action, such as { list: "summary" }'],
  unauthorized: STRIP_OR_REJECT,
};

function checkScopes(model: AnyModel, scopes: NonNullable<Options<unknown>["scopes"]>, report: Report): void {
  checkOptions(scopes, Object.fromEntries(Object.keys(BASES).map((action) => [action, SCOPES])), report);
  for (const [action, wanted] of Object.entries(BASES)) {
    const scope = scopes[action as Action];
    const base = scope !== undefined && SCOPES[0](scope) ? baseAmong(scope, [model], report) : undefined;
    if (base && base !== wanted)
      report(`the scope of "${action}" has the base "${base}"`, `Name one whose base is "${wanted}"`);
  }
}

export function resolveResource<Call>(
  settings: Settings,
  model: AnyModel,
  store: ResourceStore<Call>,
  options: Options<Call>,
): Resource<Call> {
  const name = callName("guard.resource", model);
  reporting(name, (report) => {
    checkStore(store, report);
    checkOptions(options, OPTIONS, report);
    if (isPlainObject(options?.scopes)) checkScopes(model, options.scopes, report);
  });

  const { transaction, scopes, unauthorized } = options;
  const endpoints = ENDPOINTS.map((endpoint) => {
    const { action, path } = endpoint;
    const scope = scopes?.[action] ?? BASES[action];
    const existing = path === "/:id" ? store.find : undefined;
    // A write answers with what a get would give.
    const responseScope = BASES[action] === "read" ? undefined : scopes?.get;
    const given = { scope, responseScope, existing, list: action === "list", unauthorized };
    return { ...endpoint, route: resolveRoute(settings, model, given, name) };
  });
  return { endpoints, store, transaction };
}
