import type { Field } from "../definition/field.js";
import type { Access } from "../plan/view.js";
import { contentsOf } from "../support/stored.js";
import { type Fields, isRecord, ownValue } from "../support/values.js";
import type { Run } from "./run.js";

/** What a kind that leads to another record adds for `can`. */
export interface Linking {
  /** Whether the path `steps` is open in the record `stored`, which is undefined if it is not at hand. */
  canInside(run: Run, field: Field, steps: readonly string[], stored: Fields | undefined): boolean;
}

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

/** The fields that a path names: none, one, or one in each variant of a poly that has it. */
export function follow(access: Access, steps: readonly string[], given?: unknown): Destination[] {
  const { field, parts } = access;
  const stored = field.get || field.compute ? undefined : given;
  const [step, ...rest] = steps;
  if (step === undefined || "canInside" in field.kind) return [{ access, rest: steps, stored }];
  const [first] = parts;
  switch (field.kind.partsAre) {
    case "field": {
      const holder = isRecord(stored) ? stored : undefined;
      // A field's own name may hold dots. Only a ref needs its stored value, so no other getter is run.
      return parts.flatMap((part) => {
        const length = step === part.field.name ? 1 : part.field.name.split(".").length;
        if (steps.slice(0, length).join(".") !== part.field.name) return [];
        return follow(
          part,
          steps.slice(length),
          steps.length > length && part.visible ? holder?.[part.field.storedAs] : undefined,
        );
      });
    }
    case "item":
      return /^(?:\d+|\*)$/.test(step) ? follow(first!, rest, ownValue(stored, step)) : follow(first!, steps);
    case "entry":
      return follow(first!, rest, ownValue(contentsOf(stored), step));
    case "variant":
      if (step === field.options.key && rest.length === 0) return [{ access, rest, stored, isPolyKey: true }];
      return parts.flatMap((part) => follow(part, steps, stored));
    default:
      return [];
  }
}

/** Whether a path is open and unmasked in a record. A path that several variants share must be so in each. */
export function isPathOpen(run: Run, record: Access, steps: readonly string[], existing: unknown): boolean {
  const destinations = follow(record, steps, existing);
  return (
    destinations.length > 0 &&
    destinations.every(({ access, rest, stored, isPolyKey }) => {
      if (isPolyKey || rest.length === 0) return isPolyKey ? access.visible : access.open;
      const { field } = access;
      return (
        access.open &&
        (field.kind as unknown as Linking).canInside(run, field, rest, isRecord(stored) ? stored : undefined)
      );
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
