import type { Issue } from "../../../src/result/issue.js";
import { after, type Eventually, together } from "../../../src/support/eventually.js";
import { DEFAULT_LIMITS } from "../../../src/support/limits.js";
import { isRecord } from "../../../src/support/values.js";
import type { ListQuery } from "../list-types.js";
import type { Use } from "../route.js";
import { interact, type Visit } from "../visit.js";
import { nested } from "./form-names.js";
import { listParameterOf, readList } from "./list.js";
import { replaceParams, replaceQuery, sentParams, sentQuery } from "./sent.js";

export interface UrlReading {
  readonly issues: readonly Issue[];
  readonly list: ListQuery | undefined;
}

const NOTHING_TO_READ: UrlReading = { issues: [], list: undefined };

function listOf(visit: Visit, reads: readonly Use[], issues: Issue[]): ListQuery | undefined {
  const lookup: Parameters<typeof readList>[1] = (path) => {
    const found = reads.map((read) => interact(visit, read).queryables.get(path));
    return found.includes(undefined) ? undefined : found[0];
  };
  return readList(visit.req.url, lookup, issues);
}

function queryOf({ req, route }: Visit, { definition }: Use): unknown {
  const query = sentQuery(req);
  if (!route.list || !isRecord(query)) return nested(query, definition);
  const others = Object.entries(query).filter(([key]) => !listParameterOf(key));
  return nested(Object.fromEntries(others), definition);
}

/** Reads `params`, `query` and `list`. The first two are replaced on the request if none has an issue. */
export function readUrl(visit: Visit): Eventually<UrlReading> {
  const { req, route } = visit;
  if (!route.params && !route.query && !route.list) return NOTHING_TO_READ;
  const collisions = together([
    route.params && interact(visit, route.params).collide(sentParams(req), true),
    // A condition that is dropped widens a search.
    route.query && interact(visit, route.query, "reject").collide(queryOf(visit, route.query), true),
  ]);
  return after(collisions, ([params, query]) => {
    const issues = [...(params?.issues ?? []), ...(query?.issues ?? [])];
    const list = route.list && listOf(visit, route.list, issues);
    if (issues.length > 0) return { issues: issues.slice(0, DEFAULT_LIMITS.issues), list: undefined };
    if (params) replaceParams(req, params.value);
    if (query) replaceQuery(req, query.value);
    return { issues, list };
  });
}
