// The start of every request: who sent it, and whether a stranger may go on.
import { type ActorInput, adopt, after, type Eventually, orElse } from "../../../src/adapter/index.js";
import type { GuardedRequest } from "../guarded-request.js";
import type { HostRequest } from "../host-request.js";
import { type Problem, problemFrom, notSignedIn } from "../problem.js";
import type { Route } from "../route.js";
import { whileHoldingUploads } from "./uploads.js";

/** A request that gets a problem, and goes no further. */
export interface Refused {
  readonly request: GuardedRequest;
  readonly problem: Problem;
}

/** Finds the actor, and runs `work` for it. An `InputError` from either becomes the request's problem. */
export function enter<Result>(
  route: Route,
  host: HostRequest,
  work: (actor: ActorInput) => Eventually<Result>,
): Eventually<Result | Refused> {
  let actor: ActorInput;
  const refusedWith = (problem: Problem): Refused => {
    host.accept({ actor });
    return { request: { route, host, actor, context: undefined, reader: actor }, problem };
  };
  const judge = (): Eventually<Result | Refused> =>
    orElse<Result | Refused>(
      () =>
        after(adopt(host.actor()), (found): Eventually<Result | Refused> => {
          actor = found;
          return route.signedIn && actor == null ? refusedWith(notSignedIn()) : work(actor);
        }),
      (error) => refusedWith(problemFrom(error)),
    );
  return route.operationFor(host.method).takesUploads ? whileHoldingUploads(host, judge) : judge();
}
