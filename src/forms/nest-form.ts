// A posted form, nested for one model. Parsers may have nested some of its names already, each in its own way.
import { type Field, isScalar } from "../definition/field.js";
import type { Kind } from "../definition/kind.js";
import { DEFAULT_LIMITS } from "../support/limits.js";
import { type Fields, isObject, isPlainObject } from "../support/values.js";
import { emptyTree, type NameTree, partAt, toObject } from "./name-tree.js";
import { isIndex, nameOf, type Step, stepsOf, unquote } from "./names.js";

/** The names of a form, each with its text, or with the object or the array that a parser made under it. */
export type FormEntries = readonly (readonly [name: string, value: unknown])[];

/** As much of a field as decides how names nest under it. */
export interface Outline {
  readonly kind: Pick<Kind, "name" | "partsAre" | "jsonSchema">;
  readonly holds: Field["holds"];
  readonly options: Field["options"];
  readonly parts: readonly Outline[];
  readonly inputs: ReadonlyMap<string, Outline>;
}

/** A name in the tree, and the fields that it may stand for: several under a poly, and none under `json`. */
interface Branch {
  readonly tree: NameTree<unknown>;
  readonly fields: readonly Outline[];
}

/** What lies deeper is left as it is, for the collide's own limit. */
const MOST_DEPTH = DEFAULT_LIMITS.depth;

/** A field's own name is one step, even with a dot in it. */
function stepsIn({ inputs }: Outline, name: string): Step[] {
  if (inputs.has(name)) return [name];
  const [first = ""] = name.split("[", 1);
  return stepsOf(inputs.has(first) ? nameOf([first]) + name.slice(first.length) : name);
}

/** The fields one step inside these. Each is there once, or a poly that holds itself would multiply them at each level. */
export function fieldsAt(fields: readonly Outline[], step: Step): Outline[] {
  const parts = fields.flatMap(({ kind, inputs, parts }) =>
    kind.partsAre === "field" ? (inputs.get(String(step)) ?? []) : parts,
  );
  return parts.length > 1 ? [...new Set(parts)] : parts;
}

function descend({ tree, fields }: Branch, step: Step): Branch {
  const parts = fieldsAt(fields, step).flatMap((part) =>
    part.kind.partsAre === "variant" ? part.parts : part,
  );
  return { tree: partAt(tree, step), fields: parts };
}

/** A number is an index in a collection and a key in a dictionary, however it was spelt. */
function asModelHasIt({ fields }: Branch, step: Step): Step {
  if (step === null || fields.length === 0 || !isIndex(String(step))) return step;
  if (fields.every(({ holds }) => holds === "list")) return Number(step);
  return fields.every(({ holds }) => holds === "dictionary") ? String(step) : step;
}

/** `describeForm` heads a list of structures with a blank `rows[]`, which is no row. */
function isHead({ fields }: Branch, value: unknown): boolean {
  const isOneBlank = Array.isArray(value) && value.length === 1 && value[0] === "";
  return (
    isOneBlank &&
    fields.length > 0 &&
    fields.every(({ holds, parts }) => holds === "list" && !isScalar(parts[0]!))
  );
}

/** Undoes a parser's nesting, so that its parts merge with the names that it left flat. */
function put(branch: Branch, value: unknown, depth: number): void {
  if (isHead(branch, value)) return;
  const { leaves } = branch.tree;
  const isNested = depth < MOST_DEPTH && (Array.isArray(value) || isPlainObject(value));
  const parts: [string, unknown][] = isNested ? Object.entries(value) : [];
  if (parts.length === 0) leaves.push(value);
  else if (!Array.isArray(value)) {
    // The keys under `json` are data, which middleware may have parsed from text.
    const hasNames = branch.fields.some((field) => field.parts.length > 0);
    for (const [key, part] of parts) {
      const step = asModelHasIt(branch, hasNames ? unquote(key) : key);
      if (key !== "__proto__" && step !== "__proto__") put(descend(branch, step), part, depth + 1);
    }
  } else if (parts.length > 1 && !parts.some(([, part]) => isObject(part))) {
    // One name, repeated.
    for (const [, part] of parts) leaves.push(part);
  } else {
    // Never a dictionary's keys: the parser may have renumbered them.
    for (const [index, part] of parts) put(descend(branch, Number(index)), part, depth + 1);
  }
}

export function treeOf(root: Outline, entries: FormEntries): NameTree<unknown> {
  const top: Branch = { tree: emptyTree(), fields: [root] };
  for (const [name, value] of entries) {
    const steps = stepsIn(root, name);
    if (steps.includes("__proto__")) continue;
    const branchAt = (path: readonly Step[]): Branch =>
      path.reduce((branch, step) => descend(branch, asModelHasIt(branch, step)), top);
    if (
      value === "" &&
      steps.indexOf(null) === steps.length - 1 &&
      isHead(branchAt(steps.slice(0, -1)), [value])
    )
      continue;
    // Each repeat of a name with `[]` is an item of its own.
    const values: unknown[] = steps.includes(null) && Array.isArray(value) ? value : [value];
    for (const each of values) put(branchAt(steps), each, steps.length);
  }
  return top.tree;
}

/** As `fromFormData`, for entries that have been through a server's parser. */
export function nestForm(root: Outline, entries: FormEntries): Fields {
  return toObject(treeOf(root, entries));
}
