// Questions about a blueprint that no model holds.
import { type Recipe, recipeOf } from "../definition/blueprint.js";

function holds(blueprint: unknown, test: (recipe: Recipe) => boolean): boolean {
  const recipe = recipeOf(blueprint);
  return !!recipe && (test(recipe) || Object.values(recipe.parts).some((part) => holds(part, test)));
}

export function isBlueprint(value: unknown): boolean {
  return recipeOf(value) !== undefined;
}

/** Whether it, or anything inside it, has policies. */
export function holdsPolicies(blueprint: unknown): boolean {
  return holds(blueprint, ({ options }) => options.policies !== undefined);
}

export function holdsRef(blueprint: unknown): boolean {
  return holds(blueprint, ({ kind }) => kind.name === "ref");
}
