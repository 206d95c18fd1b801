import type { Layout } from "../model/fields.js";
import type { Placement } from "../model/make-field.js";
import { isObject } from "../support/values.js";
import type { Blueprint, Blueprints } from "./blueprint-types.js";
import type { Field, Options } from "./field.js";
import type { Kind } from "./kind.js";

/** What a blueprint is made of. Users see only the `Blueprint` around it. */
export interface Recipe {
  readonly kind: Kind;
  readonly options: Options;
  /** By name; an item or an entry is named `*`. */
  readonly parts: Blueprints;
  readonly tree: Tree | undefined;
}

/** What `recursive` adds to a structure. */
export interface Tree {
  /** What stands for the structure itself among its parts. `extend` can bring more than one. */
  readonly selves: readonly Blueprint[];
  readonly layOut: (layout: Layout, blueprint: Blueprint, placement: Placement) => Field;
  /** The tree of a field that is extended, by a structure that may be a tree too. */
  readonly extend: (field: Field, added: Tree | undefined) => Tree;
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
  tree?: Tree,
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
  recipes.set(blueprint, { kind, options, parts: { ...parts }, tree });
  return blueprint as Result;
}
