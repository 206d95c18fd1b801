// The option `relations`: the database's own form of a relation.
import { DefinitionError } from "../definition/definition-error.js";
import type { Hook } from "../definition/hook.js";
import type { Definition } from "../model/definition.js";
import { isPlainObject } from "../support/values.js";
import { type Part, type Target, Untranslatable } from "./target.js";
import type { NativeTest } from "./tree.js";

/**
 * By the name of a relation: the rows in which it holds, in the database's own form. It is never negated, so for
 * a deny give `{ holds, fails }`.
 */
export type NativeRelations<Condition> = {
  readonly [relation: string]: (
    asker: Pick<Hook, "actor" | "context">,
  ) => Condition | boolean | { readonly holds: Condition | boolean; readonly fails: Condition | boolean };
};

export function plainFunctionMistake({ name }: Definition, relation: string): DefinitionError {
  return new DefinitionError({
    path: name,
    cause: `the relation "${relation}" is a plain function, so it cannot become a row condition`,
    fix: "Write it with matches() or ownedBy(), or give its native form in the option relations",
  });
}

/** What a target throws for a native condition that an ORM would take for "every row". */
export function widensInSilence(): Untranslatable {
  return new Untranslatable(
    "is undefined or empty, or holds something that is",
    "Return false where the actor has no value, and true for every row",
  );
}

const LIST_OF_VALUES = /^\$?(?:in|nin|notIn|hasSome|eq|equals)$/;

/** Throws if a filter of plain objects holds undefined, or an empty object or group. An empty `in` is no row. */
export function checkFilled(filter: unknown, key = ""): void {
  if (filter === undefined) throw widensInSilence();
  if (!Array.isArray(filter) && !isPlainObject(filter)) return;
  const entries = Object.entries(Array.isArray(filter) ? [...filter] : filter);
  if (entries.length === 0 && !(Array.isArray(filter) && LIST_OF_VALUES.test(key))) throw widensInSilence();
  for (const [innerKey, inner] of entries) checkFilled(inner, innerKey);
}

function sideOf(given: unknown, holds: boolean): unknown {
  const isPair = isPlainObject(given) && Object.keys(given).sort().join() === "fails,holds";
  if (isPair) return holds ? given.holds : given.fails;
  if (typeof given === "boolean") return given === holds;
  if (holds) return given;
  throw new Untranslatable("is never negated, and a deny needs it to fail", "Return { holds, fails }");
}

export function nativePart<Out>(
  { native: name, holds }: NativeTest,
  target: Target<Out>,
  { definition, asker }: { definition: Definition; asker: Pick<Hook, "actor" | "context"> },
  relations: NativeRelations<unknown> = {},
): Part<Out> {
  if (!Object.hasOwn(relations, name)) throw plainFunctionMistake(definition, name);
  const given = relations[name]!(asker);
  if (given == null) throw widensInSilence();
  const condition = sideOf(given, holds);
  if (condition == null) throw widensInSilence();
  return typeof condition === "boolean" ? condition : target.native(condition);
}
