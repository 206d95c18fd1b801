// Whom a field responds as. It is noted on `info.path`, which graphql makes anew for each call, and to which
// the path of each field below leads back.
import type { GraphQLResolveInfo } from "graphql";
import type { ActorInput } from "../../src/adapter/index.js";

const RESPONDENT = /* @__PURE__ */ Symbol("fieldgate.respondent");

/** The actor that was given to `respondAs`. */
export interface Respondent {
  readonly actor: ActorInput;
}

type NotedPath = GraphQLResolveInfo["path"] & { [RESPONDENT]?: Respondent };

export function noteRespondent(info: GraphQLResolveInfo, respondent: Respondent | undefined): void {
  if (respondent) (info.path as NotedPath)[RESPONDENT] = respondent;
}

/** Whom this field's own resolver responds as. */
export function respondentAt(info: GraphQLResolveInfo): Respondent | undefined {
  return (info.path as NotedPath)[RESPONDENT];
}

/** Whom the nearest field above this one responds as. */
export function respondentAbove(info: GraphQLResolveInfo): Respondent | undefined {
  let path: NotedPath | undefined = info.path.prev;
  while (path && !path[RESPONDENT]) path = path.prev;
  return path?.[RESPONDENT];
}
