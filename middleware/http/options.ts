// Checks that the options of an app, a guard and a resource have in common.
import { checked, checkOptionNames, definitionOf, isRecord, type Report } from "../../src/adapter/index.js";
import { type AnyModel, DefinitionError } from "../../src/index.js";

/** What an option must be: a test, and the words that follow "Give it". */
export type Expectation = readonly [test: (value: unknown) => boolean, wanted: string];

export const isModel = (value: unknown): value is AnyModel => definitionOf(value) !== undefined;

export const A_FUNCTION: Expectation = [(value) => typeof value === "function", "a function"];
export const A_FLAG: Expectation = [(value) => typeof value === "boolean", "true or false"];
export const STRIP_OR_REJECT: Expectation = [
  (value) => value === "strip" || value === "reject",
  '"strip" or "reject"',
];
export const SCOPES: Expectation = [
  (value) =>
    typeof value === "string" ||
    (Array.isArray(value) && value.length > 0 && value.every((each) => typeof each === "string")),
  "the name of a scope, or a list of names",
];

/** Gives what `build` makes, or throws every mistake that it reports. */
export function reporting<Made>(path: string, build: (report: Report) => Made): Made {
  return checked((reportAt) => build(reportAt(path)));
}

/** Reports options that are unknown, or not as expected. Any of them may be undefined. */
export function checkOptions(
  options: unknown,
  expectations: Readonly<Record<string, Expectation>>,
  report: Report,
): void {
  if (!isRecord(options)) return report("its options are not an object", "Give it an object");
  checkOptionNames(options, Object.keys(expectations), report);
  for (const [name, [test, wanted]] of Object.entries(expectations)) {
    if (options[name] !== undefined && !test(options[name]))
      report(`"${name}" is not valid`, `Give it ${wanted}`);
  }
}

/** How a call such as `guard(User)` is named in messages. Throws if it was not given a model. */
export function callName(callee: string, model: unknown): string {
  const definition = definitionOf(model);
  if (definition) return `${callee}(${definition.name})`;
  throw new DefinitionError({
    path: `${callee}()`,
    cause: "its first argument is not a model",
    fix: "Give it what model() returned",
  });
}
