import {
  type ActorInput,
  AdapterInteraction,
  adopt,
  after,
  type Eventually,
  type LinkLoader,
} from "../../src/adapter/index.js";
import type { InteractionOptions } from "../../src/index.js";
import type { HostRequest } from "./host-request.js";
import type { Route, RouteModel } from "./route.js";

/** One request at one guard, once it is known who sent it. */
export interface GuardedRequest {
  readonly route: Route;
  readonly host: HostRequest;
  readonly actor: ActorInput;
  readonly context: InteractionOptions["context"];
  /** Set in a resource whose store follows the ORM's relations. */
  readonly loadLinked?: LinkLoader | undefined;
}

/** Makes the context, which comes after the actor since a transaction may begin between the two. */
export function guardedRequest(
  route: Route,
  host: HostRequest,
  actor: ActorInput,
): Eventually<GuardedRequest> {
  return after(adopt(host.context()), (context) => ({ route, host, actor, context }));
}

export function interact(
  { actor, context }: GuardedRequest,
  { definition, scope }: RouteModel,
  unauthorized?: InteractionOptions["unauthorized"],
  existing?: object,
): AdapterInteraction {
  return new AdapterInteraction(definition, { actor, scope, context, unauthorized, existing });
}

/** A mistake of the server. Its message never holds a value. */
export function mistake({ route }: GuardedRequest, message: string, options?: ErrorOptions): Error {
  return new Error(`${route.name}: ${message}`, options);
}
