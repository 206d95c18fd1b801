import type { Path } from "../support/path.js";
import { isPlainObject } from "../support/values.js";
import { describeIssue, type Issue } from "./issue.js";

function pathFrom(dotted: string): Path {
  if (dotted === "") return [];
  return dotted.split(".").map((step) => (/^(?:0|[1-9]\d{0,8})$/.test(step) ? Number(step) : step));
}

function issuesFrom(messages: unknown, code: string): Issue[] {
  const entries = isPlainObject(messages) ? Object.entries(messages) : [];
  if (entries.length === 0 || entries.some(([, message]) => typeof message !== "string"))
    throw new TypeError('InputError: give it messages by path, such as { email: "is taken" }.');
  return entries.map(([path, message]) => ({ code, path: pathFrom(path), message: message as string }));
}

/**
 * Refuses a request from a store or a resolver, as the guard refuses one that has issues. Keys are dotted paths
 * in the body, and `""` is the record. The code is `check` and the status 422, unless they are given.
 *
 * @example throw new InputError({ email: "is taken" }, { code: "taken", status: 409 });
 */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly issues: readonly Issue[];
  /** 400 to 499. A 404 is answered as for a record that is missing, without the issues. */
  readonly status: number;

  constructor(
    messages: Readonly<Record<string, string>>,
    options: {
      readonly code?: string | undefined;
      readonly status?: number | undefined;
      /** For your logs. It never reaches a client. */
      readonly cause?: unknown;
    } = {},
  ) {
    const { code = "check", status = 422, cause } = options;
    if (!Number.isInteger(status) || status < 400 || status > 499)
      throw new RangeError("InputError: its status must be 400 to 499.");
    const issues = issuesFrom(messages, code);
    super(issues.map(describeIssue).join("; "), cause === undefined ? undefined : { cause });
    this.issues = issues;
    this.status = status;
  }
}
