/** The sort of value that a field holds, and that a built-in can work on. */
export type Holds = "text" | "number" | "boolean" | "date" | "day" | "list" | "dictionary" | "object" | "any";

/** What the library knows about a sanitizer, masker, validator or relation of its own. */
export interface BuiltIn {
  readonly name: string;
  /** For a masker: its arguments, which say how much it shows. */
  readonly given?: readonly unknown[];
  /** The sorts of value that it suits; every sort if absent. */
  readonly suits?: readonly Holds[];
}

const BUILT_IN = /* @__PURE__ */ Symbol("built-in");

/**
 * Marks one of the library's own. Those are pure and synchronous, so they run without a `hook` being
 * built for them, and generated code may run them ahead of the reference executor.
 */
export function markBuiltIn<T extends object, Facts extends BuiltIn>(target: T, facts: Facts): T {
  return Object.freeze(Object.assign(target, { [BUILT_IN]: facts }));
}

export function builtInOf<Facts extends BuiltIn = BuiltIn>(target: object): Facts | undefined {
  return (target as { [BUILT_IN]?: Facts })[BUILT_IN];
}
