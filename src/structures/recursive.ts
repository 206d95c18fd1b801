import { defineBlueprint, recipeOf, type Tree } from "../definition/blueprint.js";
import type { Blueprint } from "../definition/blueprint-types.js";
import { checkArgument, DefinitionError } from "../definition/definition-error.js";
import { layOutTree } from "../model/levels.js";

function treeOf(selves: readonly Blueprint[]): Tree {
  const extend: Tree["extend"] = ({ name, parent, where }, added) => {
    if (!selves.includes(recipeOf(parent!.blueprint)!.parts[name]!))
      return treeOf([...selves, ...(added?.selves ?? [])]);
    throw new DefinitionError({
      path: where,
      cause: "extend cannot change one level of a recursive structure",
      fix: "Extend its first level, which changes all",
    });
  };
  return { selves, layOut: layOutTree, extend };
}

/** The traits that every level has. The others speak of the first level's place in its object. */
type LevelTraits<Traits> = { [Name in keyof Traits & ("nullable" | "get" | "set" | "parse")]: Traits[Name] };

/**
 * A structure that holds itself, in and out, as deep as `limits.depth` lets. Every level is judged as the first is.
 *
 * @example thread: recursive((self) => container({ text: string(), replies: collection(self) }))
 */
export function recursive<Shape, Traits, Who, Scope>(
  build: (self: Blueprint<{ self: true }, {}, never, never>) => Blueprint<Shape, Traits, Who, Scope>,
): NoInfer<Blueprint<{ level: Shape; traits: LevelTraits<Traits> }, Traits, Who, Scope>> {
  // It has no recipe, so it is no blueprint anywhere but inside what `build` gives.
  const self = Object.freeze({ kind: "container", required: false, nullable: false, tags: [] } as const);
  const recipe = typeof build === "function" ? recipeOf(build(self)) : undefined;
  checkArgument(
    "recursive",
    recipe?.kind.partsAre !== undefined,
    "a function that returns a structure, such as (self) => container({ children: collection(self) })",
  );
  const { kind, options, parts, tree } = recipe!;
  return defineBlueprint(kind, options, parts, treeOf([...(tree?.selves ?? []), self]));
}
