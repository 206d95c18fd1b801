// What `matches` is made of. It imports none of its workings, so that a bundle without `matches` has none.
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

export interface Match {
  readonly clauses: readonly Clause[];
  readonly sparse: boolean;
  /** `created` is the model's record, where `record` is being created. */
  readonly answer: (record: unknown, asker: Asker, created?: Field) => Answer;
}
