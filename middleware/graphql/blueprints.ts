// What a blueprint holds, as far as that decides who judges a field's result.
import { type Field, reachedFrom } from "../../src/adapter/index.js";

/** The blueprint inside any number of collections and dictionaries. */
export function innermostOf(blueprint: Field): Field {
  const { partsAre } = blueprint.kind;
  return partsAre === "item" || partsAre === "entry" ? innermostOf(blueprint.parts[0]!) : blueprint;
}

/** Whether a blueprint has values that its own record's policies judge, and not only links to other records. */
export function hasOwnLeaves(blueprint: Field): boolean {
  return reachedFrom(blueprint).some(({ kind }) => !kind.partsAre && kind.name !== "ref");
}

/** Whether a structure is on the way from one level of a tree to the next. */
export function leadsToNextLevel(blueprint: Field): boolean {
  return blueprint.isInTree && reachedFrom(blueprint).some(({ repeats }) => repeats);
}

/** For a `self`, the level that it repeats, unless one of them is a variant and so has a key besides. Else the field itself. */
export function levelOf(field: Field): Field {
  const { repeats } = field;
  return repeats && field.position !== "variant" && repeats.position !== "variant" ? repeats : field;
}
