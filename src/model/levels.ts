// Where a `recursive` structure holds itself, its fields lead in a circle: `self` shares the parts of a level that is
// laid out already. Shared parts have one verdict, so a level is shared only where it would be judged alike. Behind a
// gate, or in a list with another key, it is laid out once more.
import { recipeOf } from "../definition/blueprint.js";
import type { Blueprint } from "../definition/blueprint-types.js";
import type { Report } from "../definition/definition-error.js";
import type { Field, Options, Position } from "../definition/field.js";
import { FOR_NAMED_FIELDS } from "./check-options.js";

/** Each gate on the way to a `self` can double the levels. */
const MOST_LEVELS = 200;

/** A level of a tree below its first. */
export interface Level {
  readonly first: Field;
  /** The level whose parts it shares, if there is one. */
  readonly repeats: Field | undefined;
}

/** The options of a tree's first level that the others have too. */
export function optionsOfLevels({ options }: Field): Options {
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

/** The levels of one model's trees, as they are laid out. */
export class Levels {
  /** For each level: all those of its tree that have parts of their own, from the first on. */
  readonly #trees = new Map<Field, Field[]>();

  add(field: Field, level: Level | undefined): void {
    const tree = level ? this.#trees.get(level.first)! : [];
    tree.push(field);
    this.#trees.set(field, tree);
  }

  /** The level that a part of `holder` stands for. Undefined unless it is the `self` of a tree around it. */
  at(part: Blueprint, holder: Field, report: Report): Level | undefined {
    let around: Field | undefined = holder;
    while (around && !recipeOf(around.blueprint)!.selves.includes(part)) around = around.parent;
    const tree = around && this.#trees.get(around);
    if (!tree) return undefined;

    const first = tree[0]!;
    if (![first, ...wayDown(first, holder)].some(({ kind }) => kind.name === "container"))
      report("it holds itself and nothing else", "Put self in a container, beside the fields of a level");
    const repeats = tree.find((level) => isJudgedAs(level, first, holder));
    if (repeats || tree.length < MOST_LEVELS) return { first, repeats };
    report("too many fields with policies lead to self", "Put the policies on the fields of a level instead");
    return { first, repeats: first };
  }
}
