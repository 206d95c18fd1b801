import { GraphQLError } from "graphql";
import { describeIssue, forbiddenAt } from "../../src/adapter/index.js";
import type { Issue, Path } from "../../src/index.js";

const refusals = /* @__PURE__ */ new WeakSet<object>();

function refusal(code: string, message: string, issues: readonly Issue[]): GraphQLError {
  const error = new GraphQLError(message, { extensions: { code, issues } });
  refusals.add(error);
  return error;
}

/** Whether the guard made this error for the client, rather than something having gone wrong. */
export function isRefusal(error: unknown): boolean {
  return refusals.has(error as object);
}

export function refusedInput(issues: readonly Issue[]): GraphQLError {
  const isForbidden = issues.some(({ code }) => code === "forbidden");
  return refusal(isForbidden ? "FORBIDDEN" : "BAD_USER_INPUT", issues.map(describeIssue).join("; "), issues);
}

/** Refuses some fields, or with no paths the record. */
export function forbidden(paths: readonly Path[] = [[]]): GraphQLError {
  return refusedInput(paths.map(forbiddenAt));
}

/** The same for a record that is missing and for one that is hidden. */
export function notFound(): GraphQLError {
  return refusal("NOT_FOUND", "The record was not found", []);
}

/** A mistake of the server. It is no `GraphQLError`, so that servers mask and log it. It never holds the value. */
export function badResult(where: string, expected: string): TypeError {
  return new TypeError(`${where}: the value ${expected}. Correct what is stored, or the resolver.`);
}

export function notARecord(where: string): TypeError {
  return badResult(where, "must be an object");
}

/** What a `FieldReader` throws. */
export const READ_ERRORS = { badValue: badResult, limitReached: refusedInput };
