import { type Fields, isBlank } from "../support/values.js";
import { type Step, stepsOf } from "./names.js";

/** Named things, nested by their names. Maps hold the parts, so no name can reach a prototype or size an array. */
export interface NameTree<Leaf> {
  /** What has this very name. */
  readonly leaves: Leaf[];
  /** By key or index, in the order first met. */
  readonly parts: Map<string, NameTree<Leaf>>;
  /** One for each use of `[]`. */
  readonly appended: NameTree<Leaf>[];
  /** Some part is named by a key, and not by an index. */
  hasKeys: boolean;
}

export function emptyTree<Leaf>(): NameTree<Leaf> {
  return { leaves: [], parts: new Map(), appended: [], hasKeys: false };
}

/** The part of a tree at one step. It is added if it is new. */
export function partAt<Leaf>(tree: NameTree<Leaf>, step: Step): NameTree<Leaf> {
  const part = (step !== null && tree.parts.get(String(step))) || emptyTree<Leaf>();
  if (step === null) tree.appended.push(part);
  else tree.parts.set(String(step), part);
  tree.hasKeys ||= typeof step === "string";
  return part;
}

export function nestByName<Leaf>(entries: Iterable<readonly [string, Leaf]>): NameTree<Leaf> {
  const root = emptyTree<Leaf>();
  for (const [name, leaf] of entries) {
    const steps = stepsOf(name);
    if (!steps.includes("__proto__")) steps.reduce(partAt, root).leaves.push(leaf);
  }
  return root;
}

/** Every leaf at or under a name. */
export function leavesIn<Leaf>({ leaves, parts, appended }: NameTree<Leaf>): Leaf[] {
  return [...leaves, ...[...parts.values(), ...appended].flatMap((part) => leavesIn(part))];
}

export function toObject({ parts }: NameTree<unknown>): Fields {
  return Object.fromEntries(Array.from(parts, ([key, part]) => [key, toData(part)]));
}

function toData(tree: NameTree<unknown>): unknown {
  const { leaves, parts, appended, hasKeys } = tree;
  if (parts.size === 0 && appended.length === 0) return leaves.length === 1 ? leaves[0] : leaves;
  // A blank beside parts is their hidden twin. Other clashes are all kept, in a list, for the model to refuse.
  const own = leaves.filter((leaf) => !isBlank(leaf));
  if (hasKeys && own.length === 0 && appended.length === 0) return toObject(tree);
  const nested = hasKeys
    ? [toObject(tree)]
    : [...parts].sort(([a], [b]) => Number(a) - Number(b)).map(([, part]) => toData(part));
  const added = appended.map(toData).filter((item) => parts.size === 0 || !isBlank(item));
  return [...own, ...nested, ...added];
}
