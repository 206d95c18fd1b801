// The options of `guard.resource`, checked and resolved into its routes.
import {
  type BaseScope,
  definitionOf,
  isPlainObject,
  readyStoreHooksOf,
  type Report,
  toList,
} from "../../../src/adapter/index.js";
import type { AnyModel } from "../../../src/index.js";
import {
  A_FLAG,
  A_FUNCTION,
  callName,
  checkOptions,
  type Expectation,
  reporting,
  SCOPES,
} from "../options.js";
import { areOperators, NAMED_OPERATORS } from "../request/list.js";
import { resolveRoute, type Route } from "../route.js";
import { baseAmong, type Scope } from "../route-model.js";
import { type Settings, SHARED_OPTIONS, type SharedOptions } from "../settings.js";
import { type Action, checkStore, type ResourceStore, type Transaction } from "./store.js";

/** One route of a resource. */
export interface Endpoint {
  readonly action: Action;
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  readonly path: "/" | "/:id";
  /** The status of a success. */
  readonly status: 200 | 201 | 204;
  readonly route: Route;
  readonly hasTotal: boolean;
  /** A ready store answers a broken constraint, and a write that keeps losing a race, with a 409. */
  readonly mayConflict: boolean;
}

export const TOTAL_HEADER = "X-Total-Count";

export interface Resource<Call> {
  readonly endpoints: readonly Endpoint[];
  readonly store: ResourceStore<Call>;
  readonly transaction: Transaction<Call> | undefined;
}

interface Options<Call> extends SharedOptions<never> {
  readonly transaction?: Transaction<Call> | undefined;
  readonly total?: boolean | undefined;
  readonly scopes?: { readonly [Name in Action]?: Scope | undefined } | undefined;
}

const ENDPOINTS: readonly Pick<Endpoint, "action" | "method" | "path" | "status">[] = [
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
  total: A_FLAG,
  scopes: [isPlainObject, 'scopes by action, such as { list: "summary" }'],
  ...SHARED_OPTIONS,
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
    if (options?.total && typeof store?.count !== "function")
      report('"total" needs a store that can count', "Give the store the function count");
    // Anything but a list is a member of the store's own, which it may have had before this one had a meaning.
    if (Array.isArray(store?.operators) && !areOperators(store.operators))
      report("the store's operators are not valid", `List any of ${NAMED_OPERATORS.join(", ")}`);
  });

  const { transaction, scopes, total = false, ...shared } = options;
  const operators = areOperators(store.operators) ? store.operators : [];
  const ready = readyStoreHooksOf(store);
  const endpoints = ENDPOINTS.map((endpoint) => {
    const { action, path } = endpoint;
    const scope = scopes?.[action] ?? BASES[action];
    const existing = path === "/:id" ? store.find : undefined;
    // A write answers with what a get would give.
    const responseScope = BASES[action] === "read" ? undefined : scopes?.get;
    const given = { ...shared, scope, responseScope, existing, list: action === "list" && { operators } };
    const [hasTotal, mayConflict] = [total && action === "list", !!ready && BASES[action] !== "read"];
    return {
      ...endpoint,
      route: resolveRoute(settings, model, given, undefined, name),
      hasTotal,
      mayConflict,
    };
  });
  const readScopes = [scopes?.list ?? "read", scopes?.get ?? "read"].map(toList);
  ready?.serve(definitionOf(model)!, readScopes);
  return { endpoints, store, transaction };
}
