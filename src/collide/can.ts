import type { Field } from "../definition/field.js";
import type { Access } from "../plan/view.js";
import { unwrapped } from "../rows/row.js";
import type { Run } from "./run.js";

/** Where a path ends in one model. */
export interface Destination {
  readonly access: Access;
  /** The steps that are left, at a ref. */
  readonly rest: readonly string[];
  /** What is stored there, as far as it can be told without running a hook. */
  readonly stored: unknown;
  /** The path is that of a poly's key, and `access` is the poly's. */
  readonly isPolyKey?: boolean;
}

/** The levels of trees that one path has been followed into, each with what is stored there. */
export type Followed = Map<string, unknown>;

/** The fields that a path names: none, one, or one in each variant of a poly that has it. */
export function follow(
  access: Access,
  steps: readonly string[],
  given?: unknown,
  followed?: Followed,
): Destination[] {
  const { get, compute, kind } = access.field;
  const stored = (get ?? compute) ? undefined : unwrapped(given);
  if (steps.length === 0) return [{ access, rest: steps, stored }];
  return kind.follow?.(access, steps, stored, followed) ?? [];
}

/** Whether a path is open and unmasked in a record. A path that several variants share must be so in each. */
export function isPathOpen(run: Run, record: Access, steps: readonly string[], existing: unknown): boolean {
  const destinations = follow(record, steps, existing);
  return (
    destinations.length > 0 &&
    destinations.every(({ access, rest, stored, isPolyKey }) => {
      if (isPolyKey || rest.length === 0) return isPolyKey ? access.visible : access.open;
      const { field } = access;
      return access.open && field.kind.name === "ref" && field.kind.canInside(run, field, rest, stored);
    })
  );
}

/** The dotted path of each leaf, in blueprint order. A ref is a leaf, and so is a poly's key. */
export function leafPaths(fields: readonly Field[]): string[] {
  const paths = fields.flatMap(({ kind, path, options }) =>
    kind.partsAre === "variant" ? [`${path}.${options.key as string}`] : kind.partsAre ? [] : [path],
  );
  return [...new Set(paths)];
}
