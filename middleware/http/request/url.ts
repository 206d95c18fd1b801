import { after, DEFAULT_LIMITS, type Eventually, together } from "../../../src/adapter/index.js";
import type { Collision, Issue } from "../../../src/index.js";
import { type GuardedRequest, interact } from "../guarded-request.js";
import type { Sent } from "../host-request.js";
import { badRequest, type Problem, unreadQuery } from "../problem.js";
import type { RouteModel } from "../route.js";
import { listParameterOf, type ListTerms, readList } from "./list.js";
import type { ListQuery } from "./list-types.js";
import { collideParams } from "./params.js";
import { dataOf } from "./sent.js";

interface UrlReading {
  readonly problem?: Problem;
  readonly list?: ListQuery | undefined;
}

function listOf(
  request: GuardedRequest,
  reads: readonly RouteModel[],
  issues: Issue[],
): ListQuery | undefined {
  const queryables = reads.map((read) => interact(request, read).queryables);
  const lookup: ListTerms["lookup"] = (path) =>
    queryables.every((each) => each.has(path)) ? queryables[0]!.get(path) : undefined;
  return readList(request.host.search, { lookup, operators: request.route.operators }, issues);
}

function collideQuery(request: GuardedRequest, model: RouteModel, sent: Sent): Eventually<Collision> {
  const own =
    request.route.list && "form" in sent
      ? { form: sent.form.filter(([name]) => !listParameterOf(name)) }
      : sent;
  // A condition that is dropped widens a search.
  return interact(request, model, "reject").collide(dataOf(own, model));
}

/** Reads `params`, `query` and `list`, and hands them to the host if none has an issue. */
export function readUrl(request: GuardedRequest): Eventually<UrlReading> {
  const { host, route } = request;
  if (!route.params && !route.query && !route.list) return {};
  const sentQuery = route.query && host.sentQuery();
  if (route.query && !sentQuery) return { problem: unreadQuery() };

  const collisions = together([
    route.params && collideParams(request, route.params),
    sentQuery && collideQuery(request, route.query!, sentQuery),
  ]);
  return after(collisions, ([params, query]): UrlReading => {
    const issues = [...(params?.issues ?? []), ...(query?.issues ?? [])];
    const list = route.list && listOf(request, route.list, issues);
    if (issues.length > 0) return { problem: badRequest(issues.slice(0, DEFAULT_LIMITS.issues)) };
    host.accept({
      ...(params && { params: params.value }),
      ...(query && { query: query.value }),
      ...(list && { list }),
    });
    return { list };
  });
}
