// A body may hold several records, each with a collision of its own.
import type { Interaction } from "../api/interaction-types.js";
import type { Change } from "../collide/outcome.js";
import type { Definition } from "../model/definition.js";
import { type Collision, type Effect, pathKey } from "../result/collision.js";
import { CollisionError, type Issue } from "../result/issue.js";
import type { Path, PathArgument } from "../support/path.js";
import { purposeOf } from "./stores.js";

/** One collide within a body. */
interface CollisionPart {
  readonly path: Path;
  readonly collision: Collision;
  /** The one that collided the record. Undefined for the blueprints beside the records. */
  readonly interaction: Interaction | undefined;
}

/** What came of a body, or of one place in it. Its paths start at the top of the body. */
export interface Taken {
  readonly value: unknown;
  readonly issues: readonly Issue[];
  readonly parts: readonly CollisionPart[];
  /** The keys that were stripped outside any part. */
  readonly stripped: readonly Path[];
}

/** Several collisions as one, with every path as it is in the body. The parts are private: they hold raw values. */
export class JoinedCollision {
  readonly ok: boolean;
  readonly value: unknown;
  readonly issues: readonly Issue[];
  readonly #parts: readonly CollisionPart[];
  readonly #stripped: readonly Path[];
  #effects: Map<string, Effect> | undefined;

  constructor({ value, issues, parts, stripped }: Taken) {
    this.ok = issues.length === 0;
    this.value = this.ok ? value : undefined;
    this.issues = issues;
    this.#parts = parts;
    this.#stripped = stripped;
  }

  static recordsOf(collision: unknown): CollisionPart[] | undefined {
    if (!(collision instanceof JoinedCollision)) return undefined;
    return collision.#parts.filter(({ interaction }) => interaction);
  }

  unwrap(): unknown {
    if (!this.ok) throw new CollisionError(this.issues);
    return this.value;
  }

  get effects(): readonly Effect[] {
    return [...this.#effectsByPath.values()];
  }

  effect(path: PathArgument): Effect | undefined {
    return this.#effectsByPath.get(pathKey(path));
  }

  get stripped(): readonly Path[] {
    const inParts = this.#parts.flatMap(({ path, collision }) =>
      collision.stripped.map((each) => [...path, ...each]),
    );
    return [...inParts, ...this.#stripped];
  }

  get changes(): readonly Change[] {
    return this.ok ? this.#parts.flatMap(({ path, collision }) => under(path, collision.changes)) : [];
  }

  get #effectsByPath(): Map<string, Effect> {
    return (this.#effects ??= new Map(
      this.#parts
        .flatMap(({ path, collision }) => under(path, collision.effects))
        .map((effect) => {
          const issues = effect.issues.map((issue) => ({ ...issue, path: effect.path }));
          return [pathKey(effect.path), { ...effect, issues }];
        }),
    ));
  }
}

/** Issues, effects or changes, with `base` before each of their paths. */
export function under<Item extends { readonly path: Path }>(base: Path, items: readonly Item[]): Item[] {
  return items.map((item) => ({ ...item, path: [...base, ...item.path] }));
}

function isOf({ interaction }: CollisionPart, definition: Definition | undefined): boolean {
  return interaction !== undefined && purposeOf(interaction).definition === definition;
}

/** The interaction that collided a body's new records of one model, if it holds any. */
export function createInteractionIn(
  collision: unknown,
  definition: Definition | undefined,
): Interaction | undefined {
  const interaction = JoinedCollision.recordsOf(collision)?.find((each) =>
    isOf(each, definition),
  )?.interaction;
  return interaction && purposeOf(interaction).base === "create" ? interaction : undefined;
}

/**
 * The collision of the record that a store is given to write, and its place in the body. Among several of one model it
 * is found by its value, so for a copy of one it is unknown. A resolver has a list of collisions.
 */
export function recordIn(
  given: Collision | readonly Collision[] | undefined,
  definition: Definition,
  value: object,
): { collision: Collision | undefined; path: Path } {
  const records =
    JoinedCollision.recordsOf(given) ??
    (Array.isArray(given)
      ? given.map((collision: Collision, at) => ({ collision, path: [at], interaction: undefined }))
      : undefined);
  if (!records) return { collision: given as Collision | undefined, path: [] };
  const found = records.find(({ collision }) => collision.value === value);
  if (found) return found;
  const candidates = records.length === 1 ? records : records.filter((each) => isOf(each, definition));
  return candidates.length === 1 ? candidates[0]! : { collision: undefined, path: [] };
}

/** The collision of an update's one record, wherever that is in the body. */
export function soleRecordIn(collision: Collision): Collision {
  const records = JoinedCollision.recordsOf(collision);
  if (!records || !collision.ok) return collision;
  if (records.length === 1) return records[0]!.collision;
  throw new TypeError("This collision is not that of an update: its body does not hold exactly one record.");
}
