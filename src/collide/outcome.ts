import type { Field } from "../definition/field.js";
import type { Refusal } from "../definition/refusal.js";
import type { Path } from "../support/path.js";

/** A refusal, and where it happened. */
export interface Finding {
  readonly path: Path;
  readonly refusal: Refusal;
}

/** A field that passed its policies, and has a value or a refusal. */
export interface Trace {
  readonly path: Path;
  readonly field: Field;
  readonly value: unknown;
  /** Only on a write. */
  readonly raw?: unknown;
}

/** One leaf that an update changes, in its stored form. */
export interface Change {
  readonly path: Path;
  readonly before: unknown;
  readonly after: unknown;
}

/** What few callers ask for, so it is worked out on demand. None of it runs a hook. */
export interface Details {
  traces(): Trace[];
  stripped(): Path[];
  changes(): Change[];
  /** The root of a write's slots. Only `adapter/edits.ts` looks inside. */
  readonly slots: unknown;
}

/** What an executor hands back. */
export interface Outcome {
  readonly value: unknown;
  readonly findings: readonly Finding[];
  readonly details?: Partial<Details>;
}

export function refused(refusal: Refusal): Outcome {
  return { value: undefined, findings: [{ path: [], refusal }] };
}
