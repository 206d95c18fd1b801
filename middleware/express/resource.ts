import express, { type RequestHandler, type Router } from "express";
import type { AnyModel } from "../../src/api/model-types.js";
import type { Report } from "../../src/definition/definition-error.js";
import type { BaseScope } from "../../src/definition/scopes.js";
import { after, type Eventually } from "../../src/support/eventually.js";
import { isPlainObject } from "../../src/support/values.js";
import { ACTIONS, checkStore, inTransaction, type Result } from "./actions.js";
import { described, type Endpoint } from "./description.js";
import type { ExpressGuardOptions } from "./guard-types.js";
import { admit } from "./request/admit.js";
import type { Action, ResourceOptions, Store, StoreCall } from "./resource-types.js";
import { conclude } from "./response/claim.js";
import { baseAmong, resolveRoute } from "./route.js";
import {
  A_FUNCTION,
  callName,
  checkOptions,
  type Expectation,
  reporting,
  SCOPES,
  STRIP_OR_REJECT,
} from "./setup.js";
import { adopt, attempt, visitOf } from "./visit.js";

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

const OPTIONS: Record<keyof ResourceOptions, Expectation> = {
  transaction: A_FUNCTION,
  scopes: [isPlainObject, 'scopes by action, such as { list: "summary" }'],
  unauthorized: STRIP_OR_REJECT,
};

function checkScopes(model: AnyModel, scopes: NonNullable<ResourceOptions["scopes"]>, report: Report): void {
  checkOptions(scopes, Object.fromEntries(Object.keys(BASES).map((action) => [action, SCOPES])), report);
  for (const [action, wanted] of Object.entries(BASES)) {
    const scope = scopes[action as Action];
    const base = scope !== undefined && SCOPES[0](scope) ? baseAmong(scope, [model], report) : undefined;
    if (base && base !== wanted)
      report(`the scope of "${action}" has the base "${base}"`, `Name one whose base is "${wanted}"`);
  }
}

function handlerFor(
  { action, method, status, route }: Endpoint,
  ownStore: Store,
  transaction: ResourceOptions["transaction"],
): RequestHandler<{ id: string }> {
  return function fieldgateResource(req, res, next) {
    const { id } = req.params;
    const perform = (store: Store, call: StoreCall): Eventually<Result> =>
      after(visitOf(route, req, res, next, call.actor), (visit) =>
        after(admit(visit, route.existing && (() => store.find(id, call))), (problem) =>
          problem ? { visit, problem } : ACTIONS[action](visit, store, id, call),
        ),
      );

    attempt(
      () =>
        after(adopt(route.settings.actor(req)), (actor) => {
          const call = { actor, req };
          if (!transaction || method === "GET") return perform(ownStore, call);
          return inTransaction(route, transaction, call, (store) => perform(store ?? ownStore, call));
        }),
      ({ visit, problem, body }) =>
        conclude(visit, problem, () =>
          status === 204 ? res.status(status).end() : res.status(status).json(body),
        ),
      next,
    );
  };
}

export function resource(
  settings: ExpressGuardOptions,
  model: AnyModel,
  store: Store,
  options: ResourceOptions,
): Router {
  const name = callName("guard.resource", model);
  reporting(name, (report) => {
    checkStore(store, report);
    checkOptions(options, OPTIONS, report);
    if (isPlainObject(options?.scopes)) checkScopes(model, options.scopes, report);
  });

  const { transaction, scopes, unauthorized } = options;
  // The real loader is made for each request, since a transaction may bring a store of its own.
  const loadsRecord = (): undefined => undefined;
  const endpoints = ENDPOINTS.map((endpoint) => {
    const { action, path } = endpoint;
    const scope = scopes?.[action] ?? BASES[action];
    const existing = path === "/:id" ? loadsRecord : undefined;
    // A write answers with what a get would give.
    const responseScope = BASES[action] === "read" ? undefined : scopes?.get;
    const given = { scope, responseScope, existing, list: action === "list", unauthorized };
    return { ...endpoint, route: resolveRoute(settings, model, given, name) };
  });

  const router = express.Router({ mergeParams: true });
  for (const endpoint of endpoints) {
    const method = endpoint.method.toLowerCase() as Lowercase<Endpoint["method"]>;
    router[method](endpoint.path, handlerFor(endpoint, store, transaction));
  }
  return described(router, { kind: "resource", endpoints });
}
