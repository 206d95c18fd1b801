import { type Edit, editsOf, type Fields, isObject } from "../../src/adapter/index.js";
import type { Collision } from "../../src/index.js";
import { type Document, pathsOf, populatedPathsOf, typeAt } from "./host.js";

type ListEdit = Extract<Edit, { kind: "items" }>;

interface DocumentList extends Array<Fields> {
  readonly isMongooseDocumentArray?: boolean;
  set(index: number, value: unknown): unknown;
  pull(...items: unknown[]): unknown;
}

const AS_STORED = { getters: false };

/** The path that a schema knows, without the indices of lists. */
function schemaPathOf(path: string): string {
  return path.replace(/\.\d+(?=\.|$)/g, "");
}

/** Writing a structure whole would erase what the query left out of it. */
function checkLoaded(document: Document, path: string): void {
  const own = schemaPathOf(path);
  const paths = pathsOf(document.schema).filter(
    ([each, type]) => each.startsWith(`${own}.`) || (each === own && isStructure(type)),
  );
  const unloaded = paths.find(([each]) => !document.isSelected(each))?.[0];
  if (unloaded === undefined) return;
  throw new Error(
    `applyChanges(): writing "${own}" whole would erase "${unloaded}", which was not loaded. Load it, with select("+${unloaded}").`,
  );
}

/** A populated path holds null for a record that has gone, and a rewrite would store that in place of its id. */
function readyForRewrite(document: Document, path: string): void {
  checkLoaded(document, path);
  const inside = populatedPathsOf(document).filter((each) => each.startsWith(`${schemaPathOf(path)}.`));
  if (inside.length > 0) document.depopulate(inside.join(" "));
}

function isStructure({ instance }: { instance: string }): boolean {
  return ["Array", "Embedded", "Map", "Mixed"].includes(instance);
}

function editList(document: Document, path: string, { items, value }: ListEdit): void {
  const list = document.get(path, null, AS_STORED) as DocumentList | undefined;
  if (!list?.isMongooseDocumentArray) {
    checkLoaded(document, path);
    return void document.set(path, value);
  }
  const stored = [...list];
  const kept = items.flatMap((item) => ("from" in item ? [item] : []));
  const added = items.flatMap((item) => ("added" in item ? [item.added] : []));
  const isEdited = kept.some(({ edit }) => edit);
  const keepsPlaces =
    kept.length === stored.length && kept.every((item, at) => item.from === at && items[at] === item);
  const onlyRemoves =
    !isEdited &&
    added.length === 0 &&
    kept.every(({ from }, at) => at === 0 || from > kept[at - 1]!.from) &&
    stored.every((item) => item?._id != null);
  if (!keepsPlaces && !onlyRemoves) readyForRewrite(document, path);

  for (const { from, edit } of kept) if (edit) applyEdit(document, `${path}.${from}`, edit);
  // MongoDB cannot push to a list and set inside it at once, and Mongoose would then write all of it.
  if (keepsPlaces)
    added.forEach((item, at) => (isEdited ? list.set(stored.length + at, item) : list.push(item as Fields)));
  else if (onlyRemoves) list.pull(...stored.filter((_, at) => !kept.some(({ from }) => from === at)));
  else
    list.splice(
      0,
      list.length,
      ...items.map((item) => ("from" in item ? list[item.from]! : (item.added as Fields))),
    );
}

function applyEdit(document: Document, path: string, edit: Edit): void {
  if (edit.kind === "items") return editList(document, path, edit);
  const isNested = isObject(document.get(path)) && (document.get(path) as Fields).$__isNested === true;
  const stored = document.get(path, null, AS_STORED);
  // A key with a dot would be taken for a path, and a setter of the structure itself must see all of it.
  const isByLeaf =
    edit.kind === "parts" &&
    (isNested ? stored !== null : stored != null) &&
    ![...edit.parts.keys()].some((key) => /^$|^\$|\./.test(key)) &&
    !typeAt(document.schema, path)?.options.set;
  if (isByLeaf) {
    for (const [key, part] of edit.parts) {
      if (part.value === undefined && stored instanceof Map) stored.delete(key);
      else applyEdit(document, `${path}.${key}`, part);
    }
    return;
  }
  if (edit.kind === "parts") checkLoaded(document, path);
  document.set(path, edit.value);
}

/** Sets an update's value on a document. `collision` tells what in it has changed. */
export function applyValue(document: Document, value: Fields, collision: Collision | undefined): void {
  for (const [key, edit] of editsOf(collision, value)) applyEdit(document, key, edit);
}

/**
 * Sets on a Mongoose document just the leaves that an update changes, and the items of keyed lists in place. So no
 * setter runs twice, and nothing that was not loaded is erased. It throws if the collision is not ok.
 *
 * @example await applyChanges(post, Post.interact({ actor, scope: "update", existing: post }).collide(patch)).save();
 */
export function applyChanges<Doc extends object>(document: Doc, collision: Collision): Doc {
  const given = document as unknown as Document;
  if (!isObject(given) || !given.$__ || typeof given.set !== "function")
    throw new TypeError("applyChanges(): it is not given a Mongoose document. Load one without lean().");
  applyValue(given, collision.unwrap() as Fields, collision);
  return document;
}
