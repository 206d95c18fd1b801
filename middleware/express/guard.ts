import type { RequestHandler } from "express";
import type { AnyModel } from "../../src/api/model-types.js";
import type { ActorInput } from "../../src/definition/hook.js";
import { after } from "../../src/support/eventually.js";
import { described } from "./description.js";
import type { ExpressGuardOptions, Guard, GuardOptions } from "./guard-types.js";
import { admit } from "./request/admit.js";
import { resource } from "./resource.js";
import type { ResourceOptions, Store } from "./resource-types.js";
import { conclude } from "./response/claim.js";
import { resolveRoute, type Route } from "./route.js";
import { A_FUNCTION, checkOptions, type Expectation, reporting, STRIP_OR_REJECT } from "./setup.js";
import { adopt, attempt, visitOf } from "./visit.js";

const OPTIONS: Record<keyof ExpressGuardOptions, Expectation> = {
  actor: A_FUNCTION,
  context: A_FUNCTION,
  unauthorized: STRIP_OR_REJECT,
  onProblem: A_FUNCTION,
};

function middlewareFor(route: Route): RequestHandler {
  return function fieldgate(req, res, next) {
    attempt(
      () =>
        after(adopt(route.settings.actor(req)), (actor) =>
          after(visitOf(route, req, res, next, actor), (visit) =>
            after(admit(visit), (problem) => ({ visit, problem })),
          ),
        ),
      ({ visit, problem }) => conclude(visit, problem, next),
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
  reporting("expressGuard()", (report) => {
    checkOptions(settings, OPTIONS, report);
    if (settings.actor === undefined) report('"actor" is missing', "Give it one, such as (req) => req.user");
  });

  const guard = (model: AnyModel, given: GuardOptions = {}): RequestHandler => {
    const route = resolveRoute(settings, model, given);
    return described(middlewareFor(route), { kind: "guard", route });
  };
  guard.resource = (model: AnyModel, store: Store, given: ResourceOptions = {}) =>
    resource(settings, model, store, given);
  return guard as unknown as Guard<Who>;
}
