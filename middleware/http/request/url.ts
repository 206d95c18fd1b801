import { after, type Eventually, together } from "../../../src/adapter/index.js";
import type { Collision, Issue, Path } from "../../../src/index.js";
import { type GuardedRequest, interact } from "../guarded-request.js";
import type { Sent } from "../host-request.js";
import { badRequest, type Problem, unreadQuery } from "../problem.js";
import type { RouteModel } from "../route-model.js";
import { listParameterOf, type ListTerms, readList } from "./list.js";
import type { ListQuery } from "./list-types.js";
import { collideParams } from "./params.js";
import { queryDataOf } from "./sent.js";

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

/** In a pattern, `*` stands for any text. A regular expression with several would be slow on a long key. */
function fitsPattern(key: string, pattern: string): boolean {
  const [first, ...rest] = pattern.split("*") as [string, ...string[]];
  const last = rest.pop();
  if (last === undefined) return key === pattern;
  if (!key.startsWith(first)) return false;
  let end = first.length;
  for (const piece of rest) {
    const start = key.indexOf(piece, end);
    if (start === -1) return false;
    end = start + piece.length;
  }
  return key.slice(end).endsWith(last);
}

function collideQuery(request: GuardedRequest, model: RouteModel, sent: Sent): Eventually<Collision> {
  const { list, ignoreQuery } = request.route;
  const isIgnored = (key: string): boolean => ignoreQuery.some((pattern) => fitsPattern(key, pattern));
  const isDeclared = (name: string): boolean =>
    [name, name.split(/[.[]/, 1)[0]!].some((key) => model.definition.root.inputs.has(key));
  // By its whole name here, such as `utm.source`, which nesting would take apart.
  const isLeftOut = (name: string): boolean =>
    !!(list && listParameterOf(name)) || (isIgnored(name) && !isDeclared(name));
  const own = "form" in sent ? { form: sent.form.filter(([name]) => !isLeftOut(name)) } : sent;
  const additions =
    ignoreQuery.length > 0 ? { isImplied: (path: Path) => isIgnored(path.join(".")) } : undefined;
  // A condition that is dropped widens a search.
  return interact(request, model, "reject").collideUnworded(queryDataOf(own, model), additions);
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
    if (issues.length > 0) return { problem: badRequest(issues.slice(0, route.limits.issues)) };
    host.accept({
      ...(params && { params: params.value }),
      ...(query && { query: query.value }),
      ...(list && { list }),
    });
    return { list };
  });
}
