// The way in. Its steps are in the order of their statuses: 400, 415, 404, 403, then the body's own.
import {
  type ActorInput,
  type AdapterInteraction,
  adopt,
  after,
  type Awaitable,
  type Eventually,
} from "../../../src/adapter/index.js";
import type { Interaction } from "../../../src/index.js";
import { type GuardedRequest, guardedRequest, interact } from "../guarded-request.js";
import { type Admitted, type HostRequest, isGet, type Sent } from "../host-request.js";
import { forbidden, notFound, type Problem, refusal, unreadBody } from "../problem.js";
import type { Route } from "../route.js";
import { collideBody } from "./body.js";
import { enter } from "./enter.js";
import type { Operation } from "./operation.js";
import { readUrl } from "./url.js";

/** Loads the stored record that a request is about. */
export type Loader = (interaction: Interaction) => Awaitable<object | null | undefined>;

/** Why a request is refused, or else what a handler or a store needs of it. */
export type Decision = { readonly problem?: Problem } & Partial<
  Pick<Admitted, "list" | "existing" | "body" | "collision" | "interaction">
>;

/** A request whose URL has passed, and whose record and body are still to be judged. */
interface Pending {
  readonly request: GuardedRequest;
  readonly operation: Operation;
  /** Undefined where no body is taken. */
  readonly sent: Sent | undefined;
}

/** `own` is the interaction with the guard's own model, which has asked its relations already. */
function takeBody(
  { request, operation, sent }: Pending,
  own: AdapterInteraction,
  existing?: object,
): Eventually<Decision> {
  const { host } = request;
  const { interaction } = own;
  if (!sent) {
    host.accept({ body: undefined });
    return { existing, interaction };
  }
  return after(collideBody({ request, operation, own, existing }, sent), (collision): Decision => {
    host.accept(collision.ok ? { collision, body: collision.value } : { collision });
    if (!collision.ok) return { problem: refusal(collision.issues) };
    return { existing, body: collision.value, collision, interaction };
  });
}

function admitWithRecord(pending: Pending, load: Loader): Eventually<Decision> {
  const { request, operation } = pending;
  const withoutRecord = interact(request, operation.own);
  if (withoutRecord.hidesEveryRecord()) return { problem: notFound() };
  request.host.accept({ interaction: withoutRecord.interaction });
  return after(adopt(load(withoutRecord.interaction)), (existing) => {
    if (existing == null) return { problem: notFound() };
    // A batching loader returns its failure instead of throwing it.
    if (existing instanceof Error) throw existing;
    const own = interact(request, operation.own, request.route.unauthorized, existing);
    return after(own.can(), (can) => {
      if (!can)
        return after(own.isHidden(), (isHidden) => ({ problem: isHidden ? notFound() : forbidden() }));
      request.host.accept({ existing, interaction: own.interaction });
      return takeBody(pending, own, existing);
    });
  });
}

function admitWithoutRecord(pending: Pending): Eventually<Decision> {
  const { request, operation } = pending;
  const { host, route } = request;
  const own = interact(request, operation.own, route.unauthorized);
  host.accept({ interaction: own.interaction });
  if (operation.skipsOwn) return takeBody(pending, own);
  if (own.isClosed()) {
    // Such a GET may be for a single record, which must look like any other that is hidden.
    const mayBeForOneRecord = isGet(host) && route.responses && !route.list;
    return { problem: mayBeForOneRecord ? notFound() : forbidden() };
  }
  // A read is judged on the records of its response, and a write by the collide of its body.
  if (operation.own.base === "read" || operation.writesOwn) return takeBody(pending, own);
  return after(own.can(), (can) => (can ? takeBody(pending, own) : { problem: forbidden() }));
}

/** Collides a request, and hands its host the parts that pass. `load` is given where the route has `existing`. */
export function admit(request: GuardedRequest, load: Loader | undefined): Eventually<Decision> {
  const { host, route, actor } = request;
  const operation = route.operationFor(host.method);
  const respondAs = respondAsFor(request);
  // What an earlier guard loaded stays, unless this one loads its own.
  host.accept({ actor, respondAs, collision: undefined, ...(load && { existing: undefined }) });

  return after(readUrl(request), (url) => {
    if (url.problem) return url;
    const sent = operation.body && host.sentBody();
    if (operation.body && !sent) return { problem: unreadBody() };
    const pending = { request, operation, sent };
    const decision = load ? admitWithRecord(pending, load) : admitWithoutRecord(pending);
    return url.list ? after(decision, (rest) => ({ ...rest, list: url.list })) : decision;
  });
}

export function respondAsFor(request: GuardedRequest): Admitted["respondAs"] {
  return (actor: ActorInput) => void (request.reader = actor);
}

/** The second argument of a route's loader. The host may parse its query anew on each read, so that waits until it is wanted. */
export function loaderCall({
  host,
  actor,
  context,
}: GuardedRequest): Record<"actor" | "context" | "params" | "query", unknown> {
  return {
    actor,
    context,
    params: host.params,
    get query() {
      return host.query;
    },
  };
}

/** The whole way in at a guard, from finding the actor to colliding the body. */
export function admitAtGuard(
  route: Route,
  host: HostRequest,
): Eventually<Decision & { request: GuardedRequest }> {
  const existing = route.existing as ((request: unknown, known: object) => ReturnType<Loader>) | undefined;
  return enter(route, host, (actor) =>
    after(guardedRequest(route, host, actor), (request) => {
      const load = existing && (() => existing(host.native, loaderCall(request)));
      return after(admit(request, load), (decision) => ({ ...decision, request }));
    }),
  );
}
