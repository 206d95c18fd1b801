// A form that is the body of a request. Besides its names, it has JSON text for structures, CRLF for line breaks,
// and uploads. The walk is led by the names that were sent, since a model may hold itself.
import type { Field } from "../definition/field.js";
import { isNamedBy } from "../structures/variants.js";
import { type Fields, isBlank, isNothing, isObject } from "../support/values.js";
import { type NameTree, partAt, toObject } from "./name-tree.js";
import { fieldsAt, type FormEntries, type Outline, treeOf } from "./nest-form.js";

export interface FormBody {
  readonly data: Fields;
  /** The texts in `data` that a page could also have made of another value: of other line breaks, or of a JSON scalar. */
  readonly inexact: ReadonlySet<string>;
}

type Tree = NameTree<unknown>;

/** The fields that a name may stand for: none if it is unknown, and several under a poly whose key was not sent. */
type Candidates = readonly Outline[];

/** A value out of JSON text. Nothing in it is read as a form's text again. */
class Parsed {
  constructor(readonly value: unknown) {}
}

class Uploaded {
  constructor(readonly upload: unknown) {}
}

/** Every blueprint refuses it, in its own words, and a closed or unknown name strips it. */
const MISFIT = Number.NaN;

const JSON_SCALAR = /^(?:true|false|-?\d[\d.e+-]*|".*")$/s;

function areAll(fields: Candidates, test: (field: Outline) => boolean): boolean {
  return fields.length > 0 && fields.every(test);
}

function takesJson({ kind, holds, options }: Outline, isArray: boolean): boolean {
  if (options.parse) return false;
  return kind.name === "json" || (kind.partsAre !== undefined && isArray === (holds === "list"));
}

/** Text that is JSON of its field's own shape, parsed. Any other leaf is given back as it is. */
function parsed(leaf: unknown, fields: Candidates): unknown {
  const opening = typeof leaf === "string" ? leaf.trimStart()[0] : undefined;
  if (opening !== "{" && opening !== "[") return leaf;
  if (!areAll(fields, (field) => takesJson(field, opening === "["))) return leaf;
  try {
    return new Parsed(JSON.parse(leaf as string));
  } catch {
    return leaf;
  }
}

/** What a leaf is to the collide. An upload gets to no other field than a file: a container would read its members. */
function valueOf(leaf: unknown, fields: Candidates, inexact: Set<string>): unknown {
  if (leaf instanceof Parsed) return leaf.value;
  if (leaf instanceof Uploaded)
    return areAll(fields, ({ kind }) => kind.name === "file") ? leaf.upload : MISFIT;
  if (typeof leaf !== "string") return leaf;
  if (leaf.includes("\n") || (fields.some(({ kind }) => kind.name === "json") && JSON_SCALAR.test(leaf)))
    inexact.add(leaf);
  return leaf;
}

function hasParts({ parts, appended }: Tree): boolean {
  return parts.size > 0 || appended.length > 0;
}

/** A name's leaves, less those that only hold its place: a blank twin, or a null in JSON text where a file goes. */
function spokenLeaves(tree: Tree, fields: Candidates): unknown[] {
  const all = tree.leaves.map((leaf) => (typeof leaf === "string" ? leaf.replaceAll("\r\n", "\n") : leaf));
  const filled = all.filter((leaf) => !isBlank(leaf) && !(leaf instanceof Parsed && isNothing(leaf.value)));
  if (filled.length === 0) {
    const placeholder = all.find((leaf) => leaf instanceof Parsed);
    return !placeholder ? all : hasParts(tree) ? [] : [placeholder];
  }
  const sole = filled.length === 1 ? parsed(filled[0], fields) : undefined;
  if (sole instanceof Parsed && isObject(sole.value)) return [sole];
  if (filled.some((leaf) => leaf instanceof Uploaded)) return filled;
  return all.filter((leaf) => !(leaf instanceof Parsed && isNothing(leaf.value)));
}

/** Joins what JSON text holds to the names that were sent inside its structure. */
function spread(tree: Tree, structure: Fields): void {
  for (const [key, value] of Object.entries(structure))
    partAt(tree, Array.isArray(structure) ? Number(key) : key).leaves.unshift(new Parsed(value));
}

/** The values of a name itself. Those that belong to its parts are moved there. */
function ownValues(tree: Tree, fields: Candidates, inexact: Set<string>): unknown[] {
  const leaves = spokenLeaves(tree, fields);
  const json = leaves.find((leaf) => leaf instanceof Parsed);
  // Sent twice. Neither may win, and a list of both would pass for a checkbox with its twin.
  if (json && leaves.length > 1) return [MISFIT];
  if (json && isObject(json.value) && hasParts(tree)) {
    spread(tree, json.value);
    return [];
  }
  if (json || !areAll(fields, ({ holds }) => holds === "list"))
    return leaves.map((leaf) => valueOf(leaf, fields, inexact));

  const items = fieldsAt(fields, 0);
  if (leaves.length === 1) {
    const item = valueOf(leaves[0], items, inexact);
    return [leaves[0] instanceof Uploaded && !hasParts(tree) ? [item] : item];
  }
  // multer gives `rows[0]` and `rows[1]` as one name, repeated. `rows[1][photo]` must still meet the second.
  if (tree.parts.size > 0 && areAll(items, ({ kind }) => kind.partsAre !== undefined)) {
    for (const [index, leaf] of leaves.entries()) partAt(tree, index).leaves.unshift(leaf);
    return [];
  }
  return leaves.map((leaf) => valueOf(parsed(leaf, items), items, inexact));
}

/** A poly stands for the variant that was named, or else for any. */
function variantsOf(field: Outline, { parts }: Tree): Candidates {
  if (field.kind.partsAre !== "variant") return [field];
  const [leaf] = parts.get(field.options.key as string)?.leaves ?? [];
  const tag = leaf instanceof Parsed ? leaf.value : leaf;
  // Only a model has polys, so their variants are whole fields.
  const named = field.parts.find((variant) => isNamedBy(variant as Field, tag));
  return named ? [named] : field.parts;
}

function readInPlace(tree: Tree, fields: Candidates, inexact: Set<string>): void {
  if (tree.leaves.length > 0) {
    const values = ownValues(tree, fields, inexact);
    tree.leaves.length = 0;
    for (const value of values) tree.leaves.push(value);
  }
  if (!hasParts(tree)) return;
  const holders = fields.flatMap((field) => variantsOf(field, tree));
  for (const [key, part] of tree.parts) readInPlace(part, fieldsAt(holders, key), inexact);
  for (const part of tree.appended) readInPlace(part, fieldsAt(holders, null), inexact);
}

/** As `nestForm`, for a body. Each of `uploads` is a name with one value that a `file` takes. */
export function nestFormBody(root: Outline, entries: FormEntries, uploads: FormEntries): FormBody {
  const tree = treeOf(root, [
    ...entries,
    ...uploads.map(([name, upload]) => [name, new Uploaded(upload)] as const),
  ]);
  const inexact = new Set<string>();
  readInPlace(tree, [root], inexact);
  return { data: toObject(tree), inexact };
}
