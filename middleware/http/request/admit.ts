// The way in. Its steps are in the order of their statuses: 400, 415, 404, 403, then the body's own.
import {
  type AdapterInteraction,
  adopt,
  after,
  type Awaitable,
  type Eventually,
} from "../../../src/adapter/index.js";
import type { Interaction } from "../../../src/index.js";
import { type GuardedRequest, interact } from "../guarded-request.js";
import { type Admitted, isGet, type Sent } from "../host-request.js";
import { forbidden, notFound, type Problem, refusal, unreadBody } from "../problem.js";
import { type Operation, type RouteModel, skipsOwnModel } from "../route.js";
import { dataOf } from "./sent.js";
import { readUrl } from "./url.js";

/** Loads the stored record that a request is about. */
export type Loader = (interaction: Interaction) => Awaitable<object | null | undefined>;

/** Why a request is refused, or else what a resource needs of it. */
export type Decision = { readonly problem?: Problem } & Partial<
  Pick<Admitted, "list" | "existing" | "body" | "collision" | "interaction">
>;

/** The body as it was sent, with the model that takes it. */
type Body = { readonly model: RouteModel; readonly sent: Sent } | undefined;

/** `own` is the interaction with the guard's own model, which has asked its relations already. */
function takeBody(
  request: GuardedRequest,
  body: Body,
  existing?: object,
  own?: AdapterInteraction,
): Eventually<Decision> {
  const { host, route } = request;
  if (!body) {
    host.accept({ body: undefined });
    return { existing, interaction: own?.interaction };
  }
  const { model, sent } = body;
  const interaction =
    own && model.model === route.model
      ? own
      : interact(request, model, route.unauthorized, model.base === "create" ? undefined : existing);
  const { loadLinked } = request;
  return after(
    interaction.collide(dataOf(sent, model), loadLinked && { loadLinked }),
    (collision): Decision => {
      host.accept(collision.ok ? { collision, body: collision.value } : { collision });
      if (!collision.ok) return { problem: refusal(collision.issues) };
      return { existing, body: collision.value, collision, interaction: own?.interaction };
    },
  );
}

function admitWithRecord(
  request: GuardedRequest,
  { own }: Operation,
  body: Body,
  load: Loader,
): Eventually<Decision> {
  const withoutRecord = interact(request, own);
  if (withoutRecord.hidesEveryRecord()) return { problem: notFound() };
  request.host.accept({ interaction: withoutRecord.interaction });
  return after(adopt(load(withoutRecord.interaction)), (existing) => {
    if (existing == null) return { problem: notFound() };
    // A batching loader returns its failure instead of throwing it.
    if (existing instanceof Error) throw existing;
    const interaction = interact(request, own, request.route.unauthorized, existing);
    return after(interaction.can(), (can) => {
      if (!can)
        return after(interaction.isHidden(), (isHidden) => ({
          problem: isHidden ? notFound() : forbidden(),
        }));
      request.host.accept({ existing, interaction: interaction.interaction });
      return takeBody(request, body, existing, interaction);
    });
  });
}

function admitWithoutRecord(request: GuardedRequest, operation: Operation, body: Body): Eventually<Decision> {
  const { host, route } = request;
  const interaction = interact(request, operation.own, route.unauthorized);
  host.accept({ interaction: interaction.interaction });
  if (skipsOwnModel(route, operation)) return takeBody(request, body);
  if (interaction.isClosed()) {
    // Such a GET may be for a single record, which must look like any other that is hidden.
    const mayBeForOneRecord = isGet(host) && route.responses && !route.list;
    return { problem: mayBeForOneRecord ? notFound() : forbidden() };
  }
  // A read is judged on the records of its response, and a body by its collide.
  if (operation.own.base === "read" || body) return takeBody(request, body, undefined, interaction);
  return after(interaction.can(), (can) =>
    can ? takeBody(request, body, undefined, interaction) : { problem: forbidden() },
  );
}

/** Collides a request, and hands its host the parts that pass. `load` is given where the route has `existing`. */
export function admit(request: GuardedRequest, load: Loader | undefined): Eventually<Decision> {
  const { host, route, actor } = request;
  const operation = route.operationFor(host.method);
  // What an earlier guard loaded stays, unless this one loads its own.
  host.accept(load ? { actor, collision: undefined, existing: undefined } : { actor, collision: undefined });

  return after(readUrl(request), (url) => {
    if (url.problem) return url;
    const sent = operation.body && host.sentBody();
    if (operation.body && !sent) return { problem: unreadBody() };
    const body = sent && { model: operation.body!, sent };
    const decision = load
      ? admitWithRecord(request, operation, body, load)
      : admitWithoutRecord(request, operation, body);
    return url.list ? after(decision, (rest) => ({ ...rest, list: url.list })) : decision;
  });
}
