import { DefinitionError, type Mistake, type Report } from "../definition/definition-error.js";

export type ReportAt = (path: string) => Report;

/** Runs a set-up step, and throws all the mistakes that it reported at once, each of them once. */
export function checked<Result>(step: (reportAt: ReportAt) => Result): Result {
  const mistakes = new Map<string, Mistake>();
  const result = step((path) => (cause, fix) => void mistakes.set(`${path}: ${cause}`, { path, cause, fix }));
  if (mistakes.size > 0) throw new DefinitionError([...mistakes.values()]);
  return result;
}
