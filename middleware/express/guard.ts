import type { Request, RequestHandler } from "express";
import { type ActorInput, adopt, after } from "../../src/adapter/index.js";
import type { AnyModel } from "../../src/index.js";
import { described } from "../http/description.js";
import { guardedRequest } from "../http/guarded-request.js";
import { admit } from "../http/request/admit.js";
import { resolveRoute, type Route } from "../http/route.js";
import { checkSettings } from "../http/settings.js";
import { attempt } from "./attempt.js";
import type { ExpressGuardOptions, Guard, GuardOptions } from "./guard-types.js";
import { ExpressRequest } from "./request/host-request.js";
import { recordFormBodies } from "./request/recorded-form.js";
import { resource } from "./resource.js";
import type { ResourceOptions, Store } from "./resource-types.js";
import { proceed } from "./response/proceed.js";

function middlewareFor(
  settings: ExpressGuardOptions,
  route: Route,
  { existing }: GuardOptions,
): RequestHandler {
  return function fieldgate(req, res, next) {
    const host = new ExpressRequest(req, settings);
    const load = existing && (() => existing(req as Request<Record<string, string>>));
    attempt(
      () =>
        after(adopt(host.actor()), (actor) =>
          after(guardedRequest(route, host, actor), (request) =>
            after(admit(request, load), ({ problem }) => ({ request, problem })),
          ),
        ),
      ({ request, problem }) => proceed({ request, settings, req, res, next }, problem, next),
      next,
    );
  };
}

/**
 * Makes the `guard` of an app: a function that turns a model into middleware, with `guard.resource` for routers.
 *
 * @example
 * const guard = expressGuard({ actor: (req) => req.user });
 * app.post("/users", guard(User), async (req, res) => res.status(201).json(await users.insert(req.body)));
 */
export function expressGuard<Who extends ActorInput>(options: ExpressGuardOptions<Who>): Guard<Who> {
  const settings: ExpressGuardOptions = { ...options };
  checkSettings("expressGuard()", settings);
  recordFormBodies();

  const guard = (model: AnyModel, given: GuardOptions = {}): RequestHandler => {
    const route = resolveRoute(settings, model, given);
    return described(middlewareFor(settings, route, given), { kind: "guard", route });
  };
  guard.resource = (model: AnyModel, store: Store, given: ResourceOptions = {}) =>
    resource(settings, model, store, given);
  return guard as unknown as Guard<Who>;
}
