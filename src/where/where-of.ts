import type { Interaction } from "../api/interaction-types.js";
import { plainCopy } from "../rows/contents.js";
import type { PathArgument } from "../support/path.js";
import { plainFunctionMistake } from "./natives.js";
import { rowConditionOf } from "./row-condition.js";
import type { NativeTest, RowCondition } from "./tree.js";
import type { Where } from "./types.js";

function nativesIn(condition: RowCondition): NativeTest[] {
  if (typeof condition === "boolean" || "op" in condition) return [];
  if ("native" in condition) return [condition];
  return ("all" in condition ? condition.all : condition.any).flatMap(nativesIn);
}

/**
 * `can(path)` for every row at once, as plain data with the actor's values filled in. It throws where it needs a
 * relation that is a plain function, and without an interaction.
 *
 * @example whereOf(Post.interact({ actor: { id: 7 }, scope: "read" }))
 * // { path: ["authorId"], op: "in", values: [7], idsOnly: true, relation: "author" }
 */
export function whereOf(interaction: Interaction | undefined, path?: PathArgument): Where {
  const { condition, definition } = rowConditionOf(interaction, path);
  const [native] = nativesIn(condition);
  if (native) throw plainFunctionMistake(definition, native.native);
  // A copy, since the paths and constants in it are the model's own.
  return plainCopy(condition) as Where;
}
