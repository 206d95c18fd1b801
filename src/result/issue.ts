import type { Finding } from "../collide/outcome.js";
import type { Path } from "../support/path.js";

/** One problem with the data. It never holds a value that was sent or stored. */
export interface Issue {
  /** `forbidden`, `required`, `type`, `choice`, `masked`, `limit`, or a validator's name. */
  readonly code: string;
  readonly path: Path;
  /** What is expected, in words that follow the field's name: "must be a whole number". */
  readonly message: string;
  /** The figures in the message, such as `{ min: 2 }`. */
  readonly params?: Readonly<Record<string, unknown>>;
}

/** Words an issue another way. Undefined keeps the built-in message. */
export type Messages = (issue: Issue) => string | undefined;

export function issueFrom({ path, refusal }: Finding, messages: Messages | undefined): Issue {
  const { code, message, params, within = [] } = refusal;
  const issue = { code, path: [...path, ...within], message, ...(params && { params: { ...params } }) };
  return { ...issue, message: messages?.(issue) ?? message };
}

/** An issue as one line, such as `links.0.url must be a URL`. */
export function describeIssue({ path, message }: Issue): string {
  return `${path.join(".") || "The record"} ${message}`;
}

/** Thrown by `unwrap` where a collision is not ok. */
export class CollisionError extends Error {
  override readonly name = "CollisionError";
  readonly issues: readonly Issue[];

  constructor(issues: readonly Issue[]) {
    super(issues.map(describeIssue).join("; "));
    this.issues = issues;
  }
}
