// What `matches` is made of. It imports none of its workings, so that a bundle without `matches` has none.
import { type BuiltIn, builtInOf } from "../built-in.js";
import type { Field } from "../field.js";
import type { Hook } from "../hook.js";
import type { Answer } from "../relations.js";

/** Who asks. It is all that the functions in a condition are given. */
export type Asker = Pick<Hook, "actor" | "context">;

export type Order = "gt" | "gte" | "lt" | "lte";

/** One operator on one path. `given` is a constant, or a function of the `Asker`. */
export type Clause = { readonly steps: readonly string[] } & (
  | { readonly op: "eq" | "ne" | "in" | "has" | Order; readonly given: unknown }
  | { readonly op: "some"; readonly clauses: readonly Clause[] }
);

export interface Match extends BuiltIn {
  readonly clauses: readonly Clause[];
  readonly sparse: boolean;
  /** `created` is the model's record, where `record` is being created. */
  readonly answer: (record: unknown, asker: Asker, created?: Field) => Answer;
}

/** The parts of a relation that `matches` made. Undefined for any other. */
export function matchOf(relation: object): Match | undefined {
  const facts = builtInOf<Match>(relation);
  return facts?.name === "matches" ? facts : undefined;
}
