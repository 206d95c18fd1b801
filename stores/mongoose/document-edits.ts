// Makes an update's edits on a Mongoose document.
import { type Edit, editsOf, type Fields, isObject, isPlainObject } from "../../src/adapter/index.js";
import type { Collision } from "../../src/index.js";
import { type Document, pathsOf, populatedPathsOf, typeAt } from "./host.js";

type Items = Extract<Edit, { kind: "items" }>["items"];

interface DocumentList extends Array<Fields> {
  readonly isMongooseDocumentArray?: boolean;
  set(index: number, value: unknown): unknown;
  pull(...items: unknown[]): unknown;
}

const storedAt = (document: Document, path: string): unknown => document.get(path, null, { getters: false });

/** The path that a schema knows, without the indices of lists. */
function schemaPathOf(path: string): string {
  return path.replace(/\.\d+(?=\.|$)/g, "");
}

function projectionOf(document: Document): Fields {
  return (document.$__ as { selected?: Fields }).selected ?? {};
}

/** Writing a structure whole would erase what the query left out of it. */
function checkLoaded(document: Document, path: string): void {
  const own = schemaPathOf(path);
  const known = pathsOf(document.schema);
  const isInside = (each: string): boolean => each.startsWith(`${own}.`);
  const unselected = known.find(
    ([each, { instance }]) =>
      (isInside(each) || (each === own && /^(?:Array|Embedded|Map|Mixed)$/.test(instance))) &&
      !document.isSelected(each),
  )?.[0];
  // A projection may also name a part of a `Mixed` value or of a map, of which the schema knows nothing.
  const partial = Object.keys(projectionOf(document)).find(
    (each) => isInside(each) && !known.some(([other]) => `${other}.`.startsWith(`${each}.`)),
  );
  if (unselected === undefined && partial === undefined) return;
  const [lost, fix] =
    unselected === undefined
      ? ["the rest of it", `select("${own}")`]
      : [`"${unselected}"`, `select("+${unselected}")`];
  throw new Error(
    `applyChanges(): writing "${own}" whole would erase ${lost}, which was not loaded. Load it, with ${fix}.`,
  );
}

/** After `$slice` or `$elemMatch`, an item's index in the document is not the one that it is stored at. */
function checkNotSliced(document: Document, path: string): void {
  const own = schemaPathOf(path);
  if (isPlainObject(projectionOf(document)[own]) || `${own}.$` in projectionOf(document))
    throw new Error(`applyChanges(): only some items of "${own}" were loaded. Load all of them.`);
}

/** MongoDB cannot push to a list and set inside it at once, so beside edits a new item is set at its index. */
function append(list: DocumentList, added: readonly unknown[], isEdited: boolean): void {
  for (const item of added) {
    if (isEdited) list.set(list.length, item);
    else list.push(item as Fields);
  }
}

/** `pull` goes by `_id`, so it serves where that tells the items apart and nothing else changes. */
function canPull(list: DocumentList, items: Items): boolean {
  const ids = new Set(Array.from(list, (item) => (item?._id == null ? undefined : JSON.stringify(item._id))));
  const places = items.map((item) => ("from" in item && !item.edit ? item.from : NaN));
  return (
    !ids.has(undefined) &&
    ids.size === list.length &&
    places.every((place, at) => place > (places[at - 1] ?? -1))
  );
}

/** A populated path holds null for a record that has gone, and a rewrite would store that in place of its id. */
function depopulateInside(document: Document, path: string): void {
  const inside = populatedPathsOf(document).filter((each) => each.startsWith(`${schemaPathOf(path)}.`));
  if (inside.length > 0) document.depopulate(inside.join(" "));
}

function editItems(document: Document, path: string, list: DocumentList, items: Items): void {
  const editInPlace = (): void => {
    for (const item of items)
      if ("from" in item && item.edit) applyEdit(document, `${path}.${item.from}`, item.edit);
  };
  const keepsPlaces =
    items.length >= list.length &&
    items.every((item, at) => ("from" in item ? item.from === at : at >= list.length));
  if (keepsPlaces) {
    editInPlace();
    append(
      list,
      items.flatMap((item) => ("added" in item ? [item.added] : [])),
      items.some((item) => "from" in item && item.edit),
    );
  } else if (canPull(list, items)) {
    const kept = new Set(items.map((item) => "from" in item && item.from));
    list.pull(...[...list].filter((_, at) => !kept.has(at)));
  } else {
    checkLoaded(document, path);
    depopulateInside(document, path);
    editInPlace();
    list.splice(
      0,
      list.length,
      ...items.map((item) => ("from" in item ? list[item.from]! : (item.added as Fields))),
    );
  }
}

/** Through the nearest map or subdocument, since a discriminator's `set` loses a path that leads into a map. */
function setAt(document: Document, path: string, value: unknown): void {
  const steps = path.split(".");
  for (let depth = steps.length - 1; depth > 0; depth--) {
    const [holder, rest] = [
      storedAt(document, steps.slice(0, depth).join(".")),
      steps.slice(depth).join("."),
    ];
    const isEntry = holder instanceof Map && depth === steps.length - 1;
    if (isEntry && value === undefined) return void holder.delete(rest);
    if (isEntry || isSubdocument(holder)) return void holder.set(rest, value);
  }
  document.set(path, value);
}

function isSubdocument(value: unknown): value is Document {
  return (
    isObject(value) && typeof value.ownerDocument === "function" && value.$__isNested !== true && !!value.$__
  );
}

/** Whether a structure can be changed leaf by leaf. */
function takesLeaves(document: Document, path: string, keys: Iterable<string>): boolean {
  const [shown, stored] = [document.get(path), storedAt(document, path)];
  const isNested = isObject(shown) && shown.$__isNested === true;
  const isPlainEntry =
    path.includes(".") &&
    storedAt(document, path.replace(/\.[^.]*$/, "")) instanceof Map &&
    !isSubdocument(stored);
  if (stored === null || (stored === undefined && !isNested) || isPlainEntry) return false;
  // A key with a dot would be taken for a path, and a setter of the structure itself must see all of it.
  return ![...keys].some((key) => /^$|^\$|\./.test(key)) && !typeAt(document.schema, path)?.options.set;
}

function applyEdit(document: Document, path: string, edit: Edit): void {
  if (Array.isArray(edit.value)) checkNotSliced(document, path);
  if (edit.kind === "parts" && takesLeaves(document, path, edit.parts.keys())) {
    for (const [key, part] of edit.parts) applyEdit(document, `${path}.${key}`, part);
    return;
  }
  const list = edit.kind === "items" ? (storedAt(document, path) as DocumentList | undefined) : undefined;
  if (edit.kind === "items" && list?.isMongooseDocumentArray)
    return editItems(document, path, list, edit.items);
  if (edit.kind !== "whole") checkLoaded(document, path);
  setAt(document, path, edit.value);
}

/** Sets an update's value on a document. `collision` tells what in it has changed. */
export function applyValue(document: Document, value: Fields, collision: Collision | undefined): void {
  for (const [key, edit] of editsOf(collision, value)) applyEdit(document, key, edit);
}
