import type { Path } from "../support/path.js";
import type { Fields } from "../support/values.js";

/**
 * Add your own `actor` and `context` types here, and every hook gets them.
 *
 * @example
 * declare module "fieldgate" {
 *   interface Register { actor: SessionUser; context: { db: Database } }
 * }
 */
export interface Register {}

/** Who is acting: an id, roles, and whatever else your hooks need. */
export type Actor = Register extends { actor: infer Registered }
  ? Registered
  : {
      readonly id?: unknown;
      readonly roles?: readonly string[] | undefined;
      readonly [key: string]: unknown;
    };

/** What may be given as an actor. Null and undefined are a stranger. */
export type ActorInput =
  | Actor
  | (Register extends { actor: unknown }
      ? never
      : object & { readonly id?: unknown; readonly roles?: readonly string[] | undefined })
  | null
  | undefined;

/** Whatever an interaction hands on to its hooks, such as a database or a loader. */
export type Context = Register extends { context: infer Registered } ? Registered : unknown;

/** The last argument of every hook. */
export interface Hook {
  readonly actor: Actor | null | undefined;
  /** The scope or scopes, as the interaction named them. */
  readonly scope: string | readonly string[];
  readonly path: Path;
  /**
   * On a read, the nearest model's stored record. On a write, the values accepted so far, under field
   * names and before `set`; on an update, the unchanged fields too.
   */
  readonly record: Readonly<Fields>;
  readonly existing: Readonly<Fields> | undefined;
  readonly context: Context;
}
