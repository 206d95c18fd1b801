// What a blueprint holds, as far as that decides who judges a field's result.
import type { Field } from "../../src/adapter/index.js";

/** The blueprint inside any number of collections and dictionaries. */
export function innermostOf(blueprint: Field): Field {
  const { partsAre } = blueprint.kind;
  return partsAre === "item" || partsAre === "entry" ? innermostOf(blueprint.parts[0]!) : blueprint;
}

/** Whether a blueprint has values that its own record's policies judge, and not only links to other records. */
export function hasOwnLeaves({ kind, parts }: Field): boolean {
  return kind.partsAre ? parts.some(hasOwnLeaves) : kind.name !== "ref";
}
