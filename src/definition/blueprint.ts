import { isObject } from "../support/values.js";
import type { Blueprint, Blueprints } from "./blueprint-types.js";
import type { Options } from "./field.js";
import type { Kind } from "./kind.js";

/** What a blueprint is made of. Users see only the `Blueprint` around it. */
export interface Recipe {
  readonly kind: Kind;
  readonly options: Options;
  /** By name; an item or an entry is named `*`. */
  readonly parts: Blueprints;
  /** What stands for the blueprint itself among its parts, if `recursive` made it. */
  readonly selves: readonly Blueprint[];
}

const recipes = /* @__PURE__ */ new WeakMap<object, Recipe>();

/** Undefined for anything that is not a blueprint. */
export function recipeOf(blueprint: unknown): Recipe | undefined {
  return recipes.get(blueprint as object);
}

/** A copy without the undefined options, which later changes to the caller's lists cannot reach. */
export function snapshot<Given extends object>(options: Given): Given {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => [name, Array.isArray(value) ? Object.freeze([...value]) : value]),
  ) as Given;
}

/** Makes a blueprint. Nothing is checked until a model takes it in, when a mistake can be given a path. */
export function defineBlueprint<Result = Blueprint>(
  kind: Kind,
  given: object = {},
  parts: Blueprints = {},
  selves: readonly Blueprint[] = [],
): Result {
  const options = snapshot<Options>(isObject(given) ? given : { [String(given as unknown)]: true });
  const { required = false, nullable = false, label, description, tags = [] } = options;
  const blueprint: Blueprint = Object.freeze({
    kind: kind.name,
    required,
    nullable,
    label,
    description,
    tags,
  });
  recipes.set(blueprint, { kind, options, parts: { ...parts }, selves });
  return blueprint as Result;
}
