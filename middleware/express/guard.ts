import type { RequestHandler } from "express";
import type { ActorInput, Context } from "../../src/adapter/index.js";
import type { AnyModel } from "../../src/index.js";
import { described } from "../http/description.js";
import { admitAtGuard } from "../http/request/admit.js";
import { resolveRoute, type Route } from "../http/route.js";
import { checkSettings } from "../http/settings.js";
import { attempt } from "./attempt.js";
import { bodies } from "./bodies.js";
import type { Guard } from "./guard-types.js";
import { type Handler, runHandler } from "./handler.js";
import type { BodiesOptions, ExpressGuardOptions, GuardOptions } from "./options-types.js";
import { problems } from "./problems.js";
import { ExpressRequest } from "./request/host-request.js";
import { recordFormBodies } from "./request/recorded-form.js";
import { resource } from "./resource.js";
import type { ResourceOptions, Store } from "./resource-types.js";
import { proceed } from "./response/proceed.js";

function middlewareFor(
  settings: ExpressGuardOptions,
  route: Route,
  handler: Handler | undefined,
): RequestHandler {
  return function fieldgate(req, res, next) {
    attempt(
      () => admitAtGuard(route, new ExpressRequest(req, settings)),
      (decision) => {
        const call = { request: decision.request, settings, req, res, next };
        proceed(call, decision.problem, handler ? () => runHandler(call, decision, handler) : next);
      },
      next,
    );
  };
}

/** With `signedIn`, each route's actor is present, and a problem may be a 401. */
export function expressGuard<Who extends ActorInput, Given extends Context = Context>(
  options: ExpressGuardOptions<Who, Given, number> & { readonly signedIn: true },
): Guard<Who, Given, true>;
/** With a `challenge`, a problem may be a 401. */
export function expressGuard<Who extends ActorInput, Given extends Context = Context>(
  options: ExpressGuardOptions<Who, Given, number> & { readonly challenge: string },
): Guard<Who, Given>;
/**
 * Makes the `guard` of an app: a function that turns a model into a route or into middleware.
 *
 * @example
 * const guard = expressGuard({ actor: (req) => req.user });
 * app.use(guard.bodies());
 * app.post("/users", guard(User, {}, ({ body }) => users.insert(body)));
 */
export function expressGuard<Who extends ActorInput, Given extends Context = Context>(
  options: ExpressGuardOptions<Who, Given>,
): Guard<Who, Given>;
export function expressGuard(options: ExpressGuardOptions): Guard {
  const settings: ExpressGuardOptions = { ...options };
  checkSettings("expressGuard()", settings);
  recordFormBodies();

  const guard = (model: AnyModel, given: GuardOptions = {}, handler?: Handler): RequestHandler => {
    const route = resolveRoute(settings, model, given, handler);
    return described(middlewareFor(settings, route, handler), { kind: "guard", route });
  };
  guard.resource = (model: AnyModel, store: Store, given: ResourceOptions = {}) =>
    resource(settings, model, store, given);
  guard.bodies = (given: BodiesOptions = {}) => bodies(settings, given);
  guard.problems = () => problems(settings);
  return guard as unknown as Guard;
}
