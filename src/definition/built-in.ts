/** The sort of value that a field holds, and that a built-in can work on. */
export type Holds =
  | "text"
  | "number"
  | "decimal"
  | "boolean"
  | "date"
  | "day"
  | "list"
  | "dictionary"
  | "object"
  | "file"
  | "any";

/**
 * What the library knows about a sanitizer, masker or validator of its own. Those are pure and synchronous, so they
 * run without a `hook` being built for them, and generated code may run them ahead of the reference executor.
 */
export interface BuiltIn {
  readonly name: string;
  /** For a masker: its arguments, which say how much it shows. */
  readonly given?: readonly unknown[];
  /** The sorts of value that it suits. */
  readonly suits: readonly Holds[];
}

/** Makes a function one of the library's own sanitizers or maskers. */
export function builtInTool<Run extends object>(run: Run, builtIn: BuiltIn): Run {
  return Object.freeze(Object.assign(run, { builtIn }));
}
