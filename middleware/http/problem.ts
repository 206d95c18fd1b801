import { describeIssue, forbiddenAt } from "../../src/adapter/index.js";
import { InputError, type Issue } from "../../src/index.js";
import type { SharedOptions } from "./settings.js";

/** Why a request was refused, as RFC 9457 lays it out. With a 401, or the status of an `InputError`, it is a `Problem<number>`. */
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

/** A problem that no issue is behind. */
export function plainProblem(status: number, detail: string): Problem {
  return {
    type: "about:blank",
    title: titleOf(status),
    status: status as Problem["status"],
    detail,
    errors: [],
  };
}

/** The issue that decides the status of a body. */
function gravestOf(issues: readonly Issue[]): Issue {
  const withCode = (wanted: string): Issue | undefined => issues.find(({ code }) => code === wanted);
  return withCode("forbidden") ?? withCode("limit") ?? issues[0]!;
}

function problemOf(status: number, issues: readonly Issue[]): Problem {
  const lead = status === 400 ? issues[0]! : gravestOf(issues);
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more)` : "";
  const errors = issues.map((issue) => ({ ...issue, pointer: pointerTo(issue) }));
  return { ...plainProblem(status, `${describeIssue(lead)}${more}.`), errors };
}

/** For a stranger at a route that is `signedIn`. */
export function notSignedIn(): Problem {
  return plainProblem(401, "You must be signed in.");
}

/** One answer for a record that is missing and for one that is hidden. */
export function notFound(): Problem {
  return plainProblem(404, "There is no such record.");
}

/** For an actor who may not do what the route does. */
export function forbidden(): Problem {
  return refusal([forbiddenAt([])]);
}

export function unreadQuery(): Problem {
  return plainProblem(400, "The query string has more parameters than this server reads.");
}

export function unreadBody(): Problem {
  return plainProblem(415, "The body's Content-Type is missing, or is not one that this route reads.");
}

/** For the issues of `query`, `params` and `list`. */
export function badRequest(issues: readonly Issue[]): Problem {
  return problemOf(400, issues);
}

/** For the issues of a body, or of the action itself. */
export function refusal(issues: readonly Issue[]): Problem {
  const { code } = gravestOf(issues);
  return problemOf(code === "forbidden" ? 403 : code === "limit" ? 413 : 422, issues);
}

/** The problem that an `InputError` stands for. Any other error is thrown on. */
export function problemFrom(error: unknown): Problem {
  if (!(error instanceof InputError)) throw error;
  return error.status === 404 ? notFound() : problemOf(error.status, error.issues);
}

/** Who gets a problem, and the options that hold there. */
export interface Recipient {
  readonly settings: Pick<SharedOptions<never>, "challenge" | "messages">;
  /** The framework's own request. */
  readonly native: unknown;
  readonly isStranger: boolean;
}

/** A problem as it goes out, with its headers. Its issues are worded here, where their paths are whole. */
export function present(
  given: Problem,
  { settings: { challenge, messages }, native, isStranger }: Recipient,
): { problem: Problem; headers: Record<string, string> } {
  const isChallenged = given.status === 403 && isStranger && challenge !== undefined;
  const issues = given.errors.map(({ pointer: _pointer, ...issue }) => ({
    ...issue,
    message: messages?.(issue, native as never) ?? issue.message,
  }));
  const worded = issues.length > 0 ? problemOf(given.status, issues) : given;
  const problem: Problem<number> = isChallenged ? { ...notSignedIn(), errors: worded.errors } : worded;
  return {
    problem: problem as Problem,
    headers: problem.status === 401 && challenge ? { "WWW-Authenticate": challenge } : {},
  };
}
