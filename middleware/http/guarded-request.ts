import {
  type ActorInput,
  AdapterInteraction,
  adopt,
  after,
  type Eventually,
  type LinkLoader,
  type Messages,
} from "../../src/adapter/index.js";
import type { InteractionOptions } from "../../src/index.js";
import type { HostRequest } from "./host-request.js";
import type { Route } from "./route.js";
import type { RouteModel } from "./route-model.js";

/** One request at one guard, once it is known who sent it. */
export interface GuardedRequest {
  readonly route: Route;
  readonly host: HostRequest;
  readonly actor: ActorInput;
  readonly context: InteractionOptions["context"];
  /** Whom the response is read as: the actor, unless the handler has called `respondAs`. */
  reader: ActorInput;
  /** Set in a resource whose store follows the ORM's relations. */
  readonly loadLinked?: LinkLoader | undefined;
}

/** Makes the context, which comes after the actor since a transaction may begin between the two. */
export function guardedRequest(
  route: Route,
  host: HostRequest,
  actor: ActorInput,
): Eventually<GuardedRequest> {
  return after(adopt(host.context()), (context) => ({ route, host, actor, context, reader: actor }));
}

/** An interaction with what was sent. */
export function interact(
  { route, host, actor, context }: GuardedRequest,
  { definition, scope }: RouteModel,
  unauthorized?: InteractionOptions["unauthorized"],
  existing?: object,
): AdapterInteraction {
  const { limits, messages: worded } = route;
  const messages: Messages | undefined = worded && ((issue) => worded(issue, host.native));
  return new AdapterInteraction(definition, {
    actor,
    scope,
    context,
    unauthorized,
    existing,
    limits,
    messages,
  });
}

/** An interaction with what is to be responded. */
export function interactAsReader(
  { route: { limits, stored }, reader, context }: GuardedRequest,
  { definition, scope }: RouteModel,
): AdapterInteraction {
  return new AdapterInteraction(definition, { actor: reader, scope, context, limits, stored });
}

/** A mistake of the server. Its message never holds a value. */
export function mistake({ route }: GuardedRequest, message: string, options?: ErrorOptions): Error {
  return new Error(`${route.name}: ${message}`, options);
}
