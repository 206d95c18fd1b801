import { describeIssue, forbiddenAt } from "../../src/adapter/index.js";
import { InputError, type Issue } from "../../src/index.js";

/** Why a request was refused, as RFC 9457 lays it out. An `InputError` may have any status: that is a `Problem<number>`. */
export interface Problem<Status extends number = 400 | 403 | 404 | 413 | 415 | 422> {
  readonly type: "about:blank";
  readonly title: string;
  readonly status: Status;
  readonly detail: string;
  /** The issues, each with its path as a JSON pointer, such as `/links/0/url`. */
  readonly errors: readonly (Issue & { readonly pointer: string })[];
}

// Not Node's own names, which differ between its versions.
const TITLES: Readonly<Record<number, string>> = {
  400: "Bad Request",
  401: "Unauthorized",
  402: "Payment Required",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  406: "Not Acceptable",
  408: "Request Timeout",
  409: "Conflict",
  410: "Gone",
  412: "Precondition Failed",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  423: "Locked",
  424: "Failed Dependency",
  428: "Precondition Required",
  429: "Too Many Requests",
  451: "Unavailable For Legal Reasons",
};

export function titleOf(status: number): string {
  return TITLES[status] ?? "Client Error";
}

function pointerTo({ path }: Issue): string {
  return path.map((step) => `/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

function problem(status: Problem["status"], detail: string, issues: readonly Issue[] = []): Problem {
  const errors = issues.map((issue) => ({ ...issue, pointer: pointerTo(issue) }));
  return { type: "about:blank", title: titleOf(status), status, detail, errors };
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

/** The problem that an `InputError` stands for. Any other error is thrown on. */
export function problemFrom(error: unknown): Problem {
  if (!(error instanceof InputError)) throw error;
  return error.status === 404 ? notFound() : problemOf(error.status as Problem["status"], error.issues);
}
