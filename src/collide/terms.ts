import type { Hook } from "../definition/hook.js";
import type { Plan } from "../plan/plan.js";
import type { Limits } from "../support/limits.js";
import type { Path } from "../support/path.js";
import type { Fields } from "../support/values.js";

/** Loads the rows that the keys of a value lead to, by the names of the ORM's relations. */
export type LinkLoader = (value: Fields, existing: Hook["existing"]) => Promise<Fields>;

/** The options of an interaction, checked and with their defaults, and the plan that they resolve to. */
export interface Terms extends Pick<Hook, "actor" | "scope" | "existing" | "context"> {
  readonly plan: Plan;
  /** Closed and unknown keys are issues, instead of being stripped. */
  readonly rejects: boolean;
  /** Whether a host filled in the input at a path. No client sent it, so it is stripped and never rejected. */
  readonly isImplied?: (path: Path) => boolean;
  /** A store's, so that `only` is not judged on the rows that the old keys led to. */
  readonly loadLinked?: LinkLoader | undefined;
  readonly draft: boolean;
  readonly stored: "check" | "heal" | undefined;
  readonly limits: Limits;
}
