import type { Change, Details, Outcome } from "../collide/outcome.js";
import type { Blueprint } from "../definition/blueprint-types.js";
import { type Path, type PathArgument, segmentsOf } from "../support/path.js";
import { CollisionError, type Issue, issueFrom, type Messages } from "./issue.js";

/** What became of one field that passed its policies. */
export interface Effect {
  readonly path: Path;
  readonly blueprint: Blueprint;
  /** On a write, before `set`. Undefined where the field, or something inside it, has an issue. */
  readonly value: unknown;
  /** On a write, as it was sent. */
  readonly raw?: unknown;
  /** The issues at this very path. */
  readonly issues: readonly Issue[];
}

interface CollisionDetails<Value> {
  /** Every problem, in blueprint order. */
  readonly issues: readonly Issue[];
  /** The value, or throws a `CollisionError` that carries the issues. */
  unwrap(): Value;
  /** One for each field that passed its policies and has a value or an issue, structures before their parts. */
  readonly effects: readonly Effect[];
  /** The effect at a path such as `"links.0.url"`. */
  effect(path: PathArgument): Effect | undefined;
  /** On a write, the paths that were sent and refused entry, closed and unknown alike. */
  readonly stripped: readonly Path[];
  /** On an update, each leaf that changes, in its stored form. It may hold what the actor cannot read. */
  readonly changes: readonly Change[];
}

/** The result of a collide. Serializing or printing it shows `ok`, `value` and `issues` alone. */
export type Collision<Value = unknown> = CollisionDetails<Value> &
  ({ readonly ok: true; readonly value: Value } | { readonly ok: false; readonly value: undefined });

const NO_ISSUES: readonly Issue[] = /* @__PURE__ */ Object.freeze([]);

export function pathKey(path: PathArgument): string {
  return JSON.stringify(segmentsOf(path));
}

function effectsOf(details: Partial<Details> | undefined, issues: readonly Issue[]): Effect[] {
  const issuesAt = new Map<string, Issue[]>();
  for (const issue of issues)
    issuesAt.set(pathKey(issue.path), [...(issuesAt.get(pathKey(issue.path)) ?? []), issue]);
  return (details?.traces?.() ?? []).map(({ path, field, ...values }) => ({
    path,
    blueprint: field.blueprint,
    ...values,
    issues: (issues.length > 0 && issuesAt.get(pathKey(path))) || [],
  }));
}

/** The details that have been asked for. */
interface Built {
  effects?: Effect[];
  effectsByPath?: Map<string, Effect>;
  stripped?: Path[];
  changes?: Change[];
}

// The details are private fields, which neither JSON nor a console shows: they hold raw and stored values.
export class CollisionResult implements CollisionDetails<unknown> {
  readonly ok: boolean;
  readonly value: unknown;
  readonly issues: readonly Issue[];
  readonly #details: Partial<Details> | undefined;
  #built: Built | undefined;

  constructor({ value, findings, details }: Outcome, mostIssues: number, messages: Messages | undefined) {
    this.ok = findings.length === 0;
    this.value = this.ok ? value : undefined;
    this.issues = this.ok
      ? NO_ISSUES
      : findings.slice(0, mostIssues).map((finding) => issueFrom(finding, messages));
    this.#details = details;
  }

  static detailsOf(collision: unknown): Partial<Details> | undefined {
    return collision instanceof CollisionResult ? collision.#details : undefined;
  }

  unwrap(): unknown {
    if (!this.ok) throw new CollisionError(this.issues);
    return this.value;
  }

  get effects(): readonly Effect[] {
    return ((this.#built ??= {}).effects ??= effectsOf(this.#details, this.issues));
  }

  effect(path: PathArgument): Effect | undefined {
    const byPath = ((this.#built ??= {}).effectsByPath ??= new Map(
      this.effects.map((effect) => [pathKey(effect.path), effect]),
    ));
    return byPath.get(pathKey(path));
  }

  get stripped(): readonly Path[] {
    return ((this.#built ??= {}).stripped ??= this.#details?.stripped?.() ?? []);
  }

  get changes(): readonly Change[] {
    return ((this.#built ??= {}).changes ??= this.#details?.changes?.() ?? []);
  }
}
