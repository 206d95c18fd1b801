// Where a `recursive` structure holds itself, its fields lead in a circle: `self` shares the parts of a level that is
// laid out already. Shared parts have one verdict, so a level is shared only where it would be judged alike. Behind a
// gate, or in a list with another key, it is laid out once more.
import { recipeOf } from "../definition/blueprint.js";
import type { Blueprint } from "../definition/blueprint-types.js";
import type { Field, Mutable, Options, Position } from "../definition/field.js";
import { reachedFrom } from "../support/reach.js";
import { checkOptions, FOR_NAMED_FIELDS } from "./check-options.js";
import type { Layout } from "./fields.js";
import type { Placement } from "./make-field.js";

/** Each gate on the way to a `self` can double the levels. */
const MOST_LEVELS = 200;

/** The options of a tree's first level that the others have too. */
function optionsOfLevels({ options }: Field): Options {
  const isKept = ([name]: [string, unknown]): boolean =>
    name !== "required" && !FOR_NAMED_FIELDS.includes(name);
  return Object.fromEntries(Object.entries(options).filter(isKept));
}

/** The key that identifies what is at a position of `holder`, if that is an item of a keyed list. */
function keyAt(position: Position | undefined, holder: Field): unknown {
  if (position === "variant") return keyAt(holder.position, holder.parent!);
  return position === "item" ? holder.options.key : undefined;
}

/** The fields from `holder` up to the first level, which is not among them. */
function wayDown(first: Field, holder: Field): Field[] {
  return holder === first ? [] : [holder, ...wayDown(first, holder.parent!)];
}

/** The blueprints with policies on the way to a place. */
function gatesAbove(first: Field, holder: Field): Set<Blueprint> {
  const gates = wayDown(first, holder).filter(({ options }) => options.policies);
  return new Set(gates.map(({ blueprint }) => blueprint).filter((each) => each !== first.blueprint));
}

/** Whether a `self` in `holder` would be judged as `level` is. */
function isJudgedAs(level: Field, first: Field, holder: Field): boolean {
  const gates = gatesAbove(first, holder);
  const levelGates = gatesAbove(first, level);
  return (
    keyAt(holder.kind.partsAre, holder) === keyAt(level.position, level.parent!) &&
    holder.readOnly === level.readOnly &&
    holder.isTransient === level.isTransient &&
    gates.size === levelGates.size &&
    [...gates].every((gate) => levelGates.has(gate))
  );
}

const ignore: Layout["reportAt"] = () => () => {};

/** Lays out a `recursive` structure, with the trees inside it. */
export function layOutTree(layout: Layout, top: Blueprint, topPlacement: Placement): Field {
  /** For each level: all those of its tree that have parts of their own, from the first on. */
  const trees = new Map<Field, Field[]>();
  /** The fields of later levels. Their mistakes are those of the first. */
  const copies = new Set<Field | undefined>();
  /** Parts before their holders. None is finished until each `self` has its parts. */
  const laidOut: Mutable<Field>[] = [];

  function treeAround(self: Blueprint, holder: Field | undefined): Field[] | undefined {
    if (!holder) return undefined;
    return recipeOf(holder.blueprint)!.tree?.selves.includes(self)
      ? trees.get(holder)
      : treeAround(self, holder.parent);
  }

  function addLevel(levels: Field[], placement: Placement): Field {
    const [first, holder] = [levels[0]!, placement.parent!];
    const report = layout.reportAt(placement.where);
    if (![first, ...wayDown(first, holder)].some(({ kind }) => kind.name === "container"))
      report("it holds itself and nothing else", "Put self in a container, beside the fields of a level");

    const field = layout.begin(first.blueprint, optionsOfLevels(first), placement);
    copies.add(field);
    // Every level inherits the policies that the first does.
    if (field.judge !== field) field.judge = first.judge;
    field.repeats = levels.find((level) => isJudgedAs(level, first, holder));
    if (!field.repeats && levels.length >= MOST_LEVELS) {
      report(
        "too many fields with policies lead to self",
        "Put the policies on the fields of a level instead",
      );
      field.repeats = first;
    }
    if (!field.repeats) {
      levels.push(field);
      trees.set(field, levels);
      layout.addParts(field, add);
    }
    laidOut.push(field);
    return field;
  }

  function add(blueprint: Blueprint, placement: Placement): Field | undefined {
    const recipe = recipeOf(blueprint);
    if (!recipe) {
      const levels = treeAround(blueprint, placement.parent);
      return levels && addLevel(levels, placement);
    }
    const isCopy = copies.has(placement.parent);
    const options = checkOptions(recipe, (isCopy ? ignore : layout.reportAt)(placement.where));
    const field = layout.begin(blueprint, options, placement);
    if (isCopy) copies.add(field);
    if (recipe.tree) trees.set(field, [field]);
    layout.addParts(field, add);
    laidOut.push(field);
    return field;
  }

  const first = add(top, topPlacement)!;
  for (const field of laidOut)
    if (field.repeats) ({ parts: field.parts, inputs: field.inputs } = field.repeats);
  for (const field of laidOut)
    if (field.repeats)
      field.levelsBelow = [...new Set(reachedFrom(field).flatMap(({ repeats }) => repeats ?? []))];
  for (const field of laidOut) layout.finish(field, copies.has(field) ? ignore : layout.reportAt);
  return first;
}
