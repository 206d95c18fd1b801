import express, { type RequestHandler, type Router } from "express";
import type { AnyModel } from "../../src/index.js";
import { described } from "../http/description.js";
import { perform } from "../http/resource/perform.js";
import { type Endpoint, resolveResource, type Resource, TOTAL_HEADER } from "../http/resource/resource.js";
import { attempt } from "./attempt.js";
import type { ExpressGuardOptions } from "./options-types.js";
import { ExpressRequest } from "./request/host-request.js";
import type { ResourceOptions, Store, StoreCall } from "./resource-types.js";
import { proceed } from "./response/proceed.js";

function handlerFor(
  settings: ExpressGuardOptions,
  resolved: Resource<StoreCall>,
  endpoint: Endpoint,
): RequestHandler {
  const { status } = endpoint;
  return function fieldgateResource(req, res, next) {
    attempt(
      () => perform(resolved, endpoint, new ExpressRequest(req, settings), (actor) => ({ actor, req })),
      ({ request, problem, body, total }) =>
        proceed({ request, settings, req, res, next }, problem, () => {
          if (total !== undefined) res.set(TOTAL_HEADER, String(total));
          return status === 204 ? res.status(status).end() : res.status(status).json(body);
        }),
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
  const resolved = resolveResource<StoreCall>(settings, model, store, options);
  const router = express.Router({ mergeParams: true });
  for (const endpoint of resolved.endpoints) {
    const method = endpoint.method.toLowerCase() as Lowercase<Endpoint["method"]>;
    router[method](endpoint.path, handlerFor(settings, resolved, endpoint));
  }
  return described(router, { kind: "resource", endpoints: resolved.endpoints });
}
