import { recipeOf } from "../definition/blueprint.js";
import type { Blueprint } from "../definition/blueprint-types.js";
import type { Field, Mutable, Options, Position } from "../definition/field.js";
import { decides } from "../definition/policy.js";

/** Where a blueprint is put. */
export interface Placement {
  readonly name: string;
  readonly where: string;
  readonly parent: Field | undefined;
}

/** A blueprint at its place, as yet without parts and rules. */
export function makeField(
  index: number,
  blueprint: Blueprint,
  options: Options,
  placement: Placement,
): Mutable<Field> {
  const { name, where, parent } = placement;
  const recipe = recipeOf(blueprint)!;
  const { kind } = recipe;
  const position: Position = parent?.kind.partsAre ?? "record";
  const isInPath = position === "field" || position === "entry";
  const fixed = options.stamp ?? options.fixed;
  const isTransient = !!(
    parent?.isTransient ||
    options.transient ||
    (position === "field" && kind.storesNothing?.(recipe))
  );
  const field: Mutable<Field> = {
    index,
    name,
    position,
    path: isInPath && parent?.path ? `${parent.path}.${name}` : isInPath ? name : (parent?.path ?? ""),
    where,
    parent,
    parts: [],
    inputs: new Map(),
    blueprint,
    kind,
    holds: kind.holds,
    options,
    required: options.required ?? false,
    nullable: options.nullable ?? false,
    storedAs: options.storedAs ?? name,
    get: options.get,
    compute: options.compute,
    fixed,
    sanitizers: options.sanitizers ?? [],
    rules: [],
    policies: options.policies ?? [],
    judge: parent?.judge,
    readOnly: !!(parent?.readOnly || options.compute || fixed || kind.name === "ref"),
    takesBlank: kind.name === "string",
    isKey: false,
    isTransient,
    isWriteOnly: isTransient || kind.name === "file",
    isInTree: !!(parent?.isInTree || recipe.tree),
    repeats: undefined,
  };
  if (decides(options.policies)) field.judge = field;
  return field;
}
