import { holderOfKey } from "../rows/for-relations.js";
import { idAt, relatedAt } from "../rows/related.js";
import { idText } from "../support/comparable.js";
import type { Awaitable } from "../support/eventually.js";
import { type Fields, isObject } from "../support/values.js";
import { checkArgument } from "./definition-error.js";
import type { Hook } from "./hook.js";
import type { Match } from "./matches/match.js";
import type { Placed } from "./placement.js";

/** A fact about an actor and a stored record. Null or undefined means that it is unknown. */
export type Relation<Stored = Readonly<Fields>> = (
  record: Stored,
  hook: Hook,
) => Awaitable<boolean | null | undefined>;

/** What a relation turned out to be. Undefined is unknown. */
export type Answer = boolean | undefined;

/** `ownedBy`, in a form that needs no `hook`. */
export interface Ownership {
  readonly steps: readonly string[];
  readonly actorKey: string;
  readonly answer: (record: unknown, actor: unknown) => Answer;
}

/** A relation as a model keeps it. One that `ownedBy` or `matches` made can also be read as data. */
export type AnyRelation = Relation & Placed & { readonly ownership?: Ownership; readonly match?: Match };

/**
 * The relation "the id stored at `storedPath` is the actor's". Ids are compared by their text, and a
 * missing id never matches.
 *
 * @example relations: { author: ownedBy("authorId"), sameOrg: ownedBy("orgId", "orgId") }
 */
export function ownedBy(storedPath: string, actorKey = "id"): Relation<unknown> {
  checkArgument(
    "ownedBy",
    typeof storedPath === "string" && storedPath !== "",
    "the dotted path of a stored id",
  );
  const steps = storedPath.split(".");
  const answer = (record: unknown, actor: unknown): Answer => {
    const actorId = (actor as Fields | null | undefined)?.[actorKey];
    if (actorId == null || actorId === "") return false;
    let stored = holderOfKey(record, steps[0]!);
    for (let depth = 1; depth <= steps.length; depth++) {
      if (!isObject(stored)) return undefined;
      stored = (depth < steps.length ? relatedAt : idAt)(stored, steps[depth - 1]!);
      if (stored === null) return false;
    }
    const ownerText = idText(stored);
    const actorText = idText(actorId);
    return ownerText === undefined || actorText === undefined ? undefined : ownerText === actorText;
  };
  const ownership: Ownership = { steps, actorKey, answer };
  const relation = (record: unknown, hook: Hook): Answer => answer(record, hook.actor);
  return Object.freeze(Object.assign(relation, { ownership }));
}
