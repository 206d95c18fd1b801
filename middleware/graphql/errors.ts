import { GraphQLError, type GraphQLResolveInfo } from "graphql";
import {
  abandonable,
  adopt,
  describeIssue,
  type Eventually,
  forbiddenAt,
  type Messages,
} from "../../src/adapter/index.js";
import { DefinitionError, InputError, type Issue, type Path } from "../../src/index.js";

/** An error that the guard made for the client, rather than something having gone wrong. */
export class Refusal extends GraphQLError {}

export function refusedInput(issues: readonly Issue[]): Refusal {
  const code = issues.some((issue) => issue.code === "forbidden") ? "FORBIDDEN" : "BAD_USER_INPUT";
  return new Refusal(issues.map(describeIssue).join("; "), { extensions: { code, issues } });
}

/** Refuses some fields, or with no paths the record. */
export function forbidden(messages: Messages | undefined, paths: readonly Path[] = [[]]): Refusal {
  return refusedInput(paths.map((path) => forbiddenAt(path, messages)));
}

/** The same for a record that is missing and for one that is hidden. */
export function notFound(): Refusal {
  return new Refusal("The record was not found", { extensions: { code: "NOT_FOUND", issues: [] } });
}

function throwAsRefusal(error: unknown): never {
  if (!(error instanceof InputError)) throw error;
  const { message, issues, status } = error;
  throw status === 404
    ? notFound()
    : new Refusal(message, { extensions: { code: "BAD_USER_INPUT", issues } });
}

/** What a resolver gives. An `InputError` that it throws or returns becomes an error that servers do not mask. */
export function refusingInput(resolve: () => unknown): Eventually<unknown> {
  const unlessRefused = (value: unknown): unknown =>
    value instanceof InputError ? throwAsRefusal(value) : value;
  try {
    const result = adopt(resolve());
    return result instanceof Promise
      ? abandonable(result.then(unlessRefused, throwAsRefusal))
      : unlessRefused(result);
  } catch (error) {
    return throwAsRefusal(error);
  }
}

/** The field that is being resolved, such as `Query.users`. */
export function whereIn({ parentType, fieldName }: GraphQLResolveInfo): string {
  return `${parentType.name}.${fieldName}`;
}

/** A mistake of the server. It is no `GraphQLError`, so that servers mask and log it. It never holds the value. */
export function badResult(where: string, expected: string): TypeError {
  return new TypeError(`${where}: the value ${expected}. Correct what is stored, or the resolver.`);
}

export function notARecord(where: string): TypeError {
  return badResult(where, "must be an object");
}

/** A mistake in the set-up that stops it at once, or that shows only when a field runs. */
export function mistake(path: string, cause: string, fix: string): DefinitionError {
  return new DefinitionError({ path, cause, fix });
}

/** graphql's way to fail without throwing, and DataLoader's, is to give an `Error` in place of the value. */
export function unlessError<Value>(value: Value): Value {
  if (value instanceof Error) throw value;
  return value;
}
