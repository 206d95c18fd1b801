// The options of the models that `extend` and `pick` make. They are then checked like any others.
import { defineBlueprint, recipeOf, snapshot } from "../definition/blueprint.js";
import type { Blueprint, Blueprints } from "../definition/blueprint-types.js";
import { DefinitionError } from "../definition/definition-error.js";
import type { Field, Mutable } from "../definition/field.js";
import { type AnyPolicy, decides } from "../definition/policy.js";
import { suggest } from "../support/suggest.js";
import { type Fields, isPlainObject } from "../support/values.js";
import type { Definition, ModelOptions } from "./definition.js";

const NO_ONE: AnyPolicy = { type: "allow", who: [], also: [], scopes: ["*"] };

/** Lists grow, and other options override. */
function mergeOptions<Base extends object>(base: Base, added: Partial<Base>): Mutable<Base> {
  const merged = { ...base } as Fields;
  for (const [name, value] of Object.entries(snapshot(added))) {
    const before = merged[name];
    // More types of file would let in more, where a server means to take less.
    const grows = name !== "default" && name !== "types" && Array.isArray(before) && Array.isArray(value);
    merged[name] = grows ? [...new Set([...before, ...value])] : value;
  }
  return merged as Base;
}

/** The list that judged a field, with `added` in it. */
function joinPolicies(field: Field, added: readonly AnyPolicy[]): readonly AnyPolicy[] | undefined {
  if (added.length === 0) return field.options.policies;
  const joined = [...field.policies, ...added];
  // Denies and reserves alone would turn "no one" into "whoever the list above allows".
  if (field.judge === field) return decides(joined) ? joined : [NO_ONE, ...joined];
  const inherited = field.judge?.policies.filter(({ type }) => type === "allow") ?? [];
  return decides(added) ? [...inherited, ...joined] : joined;
}

function mergeBlueprint(field: Field, blueprint: Blueprint): Blueprint {
  const added = recipeOf(blueprint);
  if (!added) return blueprint;
  const tree = recipeOf(field.blueprint)!.tree?.extend(field, added.tree) ?? added.tree;
  if (added.kind.name !== field.kind.name) {
    throw new DefinitionError({
      path: field.where,
      cause: `extend cannot turn a ${field.kind.name} into a ${added.kind.name}`,
      fix: `Use ${field.kind.name}(), or leave the field out with pick first`,
    });
  }
  const options = mergeOptions(field.options, added.options);
  if (Array.isArray(added.options.policies)) options.policies = joinPolicies(field, added.options.policies);
  return defineBlueprint(added.kind, options, mergeParts(field, added.parts), tree);
}

function mergeParts(field: Field, added: Blueprints): Blueprints {
  const parts = new Map(Object.entries(recipeOf(field.blueprint)!.parts));
  for (const [name, blueprint] of Object.entries(added)) {
    const part = field.parts.find((each) => each.name === name);
    parts.set(name, part ? mergeBlueprint(part, blueprint) : blueprint);
  }
  return Object.fromEntries(parts);
}

export function extendOptions({ options, root }: Definition, added: Partial<ModelOptions>): ModelOptions {
  const merged = mergeOptions(options, added);
  for (const name of ["inherits", "relations", "scopes"] as const) {
    const more = added[name];
    if (isPlainObject(more)) merged[name] = mergeOptions<{}>(options[name] ?? {}, more);
  }
  return { ...merged, blueprints: mergeParts(root, added.blueprints ?? {}) };
}

export function pickOptions({ name, options }: Definition, names: readonly string[]): ModelOptions {
  const known = Object.keys(options.blueprints);
  const mistakes = names
    .filter((each) => !known.includes(each))
    .map((each) => ({
      path: `${name}.${each}`,
      cause: "there is no such field to pick",
      fix: suggest(each, known),
    }));
  if (mistakes.length > 0) throw new DefinitionError(mistakes);
  return {
    ...options,
    blueprints: Object.fromEntries(
      Object.entries(options.blueprints).filter(([each]) => names.includes(each)),
    ),
    // A validator that speaks of a dropped field goes with it.
    validators: options.validators?.filter(
      (each) => !("path" in each && each.path) || names.includes(each.path.split(".")[0]!),
    ),
  };
}
