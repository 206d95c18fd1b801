import type { Hook } from "../hook.js";

/** A constant. An id or a decimal of a driver's own class counts as its text. */
type Constant = string | number | bigint | boolean | Date | { toJSON(): string };

/** Works a value out for one interaction. It must not return a promise. */
type FromActor = (asker: Pick<Hook, "actor" | "context">) => unknown;

type MatchValue = Constant | FromActor;

interface MatchOperators {
  readonly eq?: MatchValue | null;
  readonly ne?: MatchValue | null;
  readonly gt?: MatchValue;
  readonly gte?: MatchValue;
  readonly lt?: MatchValue;
  readonly lte?: MatchValue;
  /** The stored value is one of these. */
  readonly in?: readonly (Constant | null)[] | FromActor;
  /** The stored list of scalars holds this. */
  readonly has?: MatchValue;
  /** The stored list of records has one that meets these. */
  readonly some?: MatchConditions;
}

/** The argument of `matches`: by dotted stored path, a value, null, or operators. All must hold. */
export interface MatchConditions {
  readonly [storedPath: string]: MatchValue | null | MatchOperators;
}
