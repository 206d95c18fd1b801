import { describeIssue, forbiddenAt } from "../../src/adapter/index.js";
import type { Issue } from "../../src/index.js";

/** Why a request was refused, as RFC 9457 lays it out. */
export interface Problem {
  readonly type: "about:blank";
  readonly title: string;
  readonly status: 400 | 403 | 404 | 413 | 415 | 422;
  readonly detail: string;
  /** The issues, each with its path as a JSON pointer, such as `/links/0/url`. */
  readonly errors: readonly (Issue & { readonly pointer: string })[];
}

// Not Node's own names, which differ between its versions.
export const TITLES: Readonly<Record<Problem["status"], string>> = {
  400: "Bad Request",
  403: "Forbidden",
  404: "Not Found",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
};

function pointerTo({ path }: Issue): string {
  return path.map((step) => `/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

function problem(status: Problem["status"], detail: string, issues: readonly Issue[] = []): Problem {
  const errors = issues.map((issue) => ({ ...issue, pointer: pointerTo(issue) }));
  return { type: "about:blank", title: TITLES[status], status, detail, errors };
}

/** `lead` is the issue that decided the status. */
function problemOf(status: Problem["status"], issues: readonly Issue[], lead = issues[0]!): Problem {
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more)` : "";
  return problem(status, `${describeIssue(lead)}${more}.`, issues);
}

/** One answer for a record that is missing and for one that is hidden. */
export function notFound(): Problem {
  return problem(404, "There is no such record.");
}

/** For an actor who may not do what the route does. */
export function forbidden(): Problem {
  return refusal([forbiddenAt([])]);
}

export function unreadQuery(): Problem {
  return problem(400, "The query string has more parameters than this server reads.");
}

export function unreadBody(): Problem {
  return problem(415, "The body's Content-Type is missing, or is not one that this route reads.");
}

/** For the issues of `query`, `params` and `list`. */
export function badRequest(issues: readonly Issue[]): Problem {
  return problemOf(400, issues);
}

/** For the issues of a body, or of the action itself. */
export function refusal(issues: readonly Issue[]): Problem {
  const closed = issues.find(({ code }) => code === "forbidden");
  const limit = issues.find(({ code }) => code === "limit");
  return problemOf(closed ? 403 : limit ? 413 : 422, issues, closed ?? limit);
}
