import { suggest } from "../support/suggest.js";
import { type Fields, toList } from "../support/values.js";

/** One thing that is wrong with a definition. */
export interface Mistake {
  /** Where it is, such as `User.salary`. */
  readonly path: string;
  readonly cause: string;
  readonly fix: string;
}

/** Notes a mistake at a place that the callee need not know. */
export type Report = (cause: string, fix: string) => void;

/** Thrown when a model or a guard is set up wrongly. It lists every mistake, each with its fix. */
export class DefinitionError extends Error {
  override readonly name = "DefinitionError";
  readonly mistakes: readonly Mistake[];

  constructor(mistakes: Mistake | readonly Mistake[]) {
    const list = toList(mistakes);
    super(list.map(({ path, cause, fix }) => `${path}: ${cause}. ${fix}.`).join("\n"));
    this.mistakes = list;
  }
}

/** Reports each key of `options` that is not among `known`. */
export function checkOptionNames(options: object, known: readonly string[], report: Report): void {
  for (const name in options) {
    if (!known.includes(name)) report(`"${name}" is not an option here`, suggest(name, known));
  }
}

/** Reports each of the options `names` that a field has, where they would silently do nothing. */
export function checkUseless(
  options: Readonly<Fields>,
  names: readonly string[],
  on: string,
  report: Report,
): void {
  for (const name of names)
    if (options[name] !== undefined) report(`${name} has no effect on ${on}`, "Remove it");
}

/** Throws unless the argument of a built-in, such as `minLength`, is as it must be. */
export function checkArgument(builtIn: string, valid: boolean, expected: string): void {
  if (!valid) {
    throw new DefinitionError({
      path: `${builtIn}()`,
      cause: "its argument is not valid",
      fix: `Give it ${expected}`,
    });
  }
}

export function checkCount(builtIn: string, count: number): void {
  checkArgument(builtIn, Number.isInteger(count) && count >= 0, "a whole number, 0 or more");
}
