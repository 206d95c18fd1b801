// A document as its lean row. `toObject` does not serve: a schema's options and transforms can drop or change any
// part of that, and a merge would store the result.
import { type Fields, isObject, isPlainObject } from "../support/values.js";
import {
  asInLeanRow,
  type Document,
  isDocument,
  isDocumentPart,
  isFiller,
  isNestedPath,
  rawOf,
} from "./mongoose.js";

/** A list's own items. Its indices run the getters of its type. */
export function rawItemsOf(list: readonly unknown[]): readonly unknown[] {
  return (list as { readonly __array?: unknown[] }).__array ?? list;
}

/** The ids at a populated path, also those whose records were not found. A single subdocument's parent has them. */
function populatedIds(document: Document, path: string): unknown {
  const ids = document.populated(path);
  if (ids != null) return document.isModified(path) ? undefined : ids;
  const parent = document.$isSingleNested ? document.$parent() : undefined;
  return parent && populatedIds(parent, `${document.$basePath}.${path}`);
}

/** Mongoose does not renew the ids that it noted for a list when records are added to that and it is saved. */
function isOutdated(ids: unknown, value: unknown): boolean {
  if (!Array.isArray(ids) || !Array.isArray(value)) return false;
  const noted = new Set(ids.map(String));
  return rawItemsOf(value).some(
    (item) => isDocument(item) && !isDocumentPart(item) && !noted.has(String(idOf(item))),
  );
}

function idOf(record: Document): unknown {
  return record.$__.wasPopulated?.value ?? record._doc._id;
}

function leanValue(value: unknown): unknown {
  if (Array.isArray(value)) return Array.from(rawItemsOf(value), leanValue);
  if (value instanceof Map) return leanEntries(Object.fromEntries(value), leanValue);
  if (isPlainObject(value)) return leanEntries(value, leanValue);
  if (!isDocument(value)) return isObject(value) ? asInLeanRow(value) : value;
  const populated = !isNestedPath(value) && value.$__.wasPopulated;
  if (populated) return idOf(value);
  // Another record, put into a Mixed path, is left shut.
  return isDocumentPart(value) ? leanOf(value) : value;
}

function leanEntries(raw: Fields, lean: (value: unknown, key: string) => unknown): Fields {
  const entries = Object.entries(raw).map(([key, value]) => [key, lean(value, key)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** `prefix` is the path of `raw` in the document, with its dot. */
function leanPaths(document: Document, raw: Fields, prefix: string): Fields {
  return leanEntries(raw, (value, key) => {
    const path = prefix + key;
    if (document.$__schema?.nested[path] === true && isPlainObject(value))
      return isFiller(document, value) ? undefined : leanPaths(document, value, `${path}.`);
    // For a list of subdocuments or a map, the ids of all its entries are noted together.
    const mayHoldLinks = value === null || (isObject(value) && !(value instanceof Map));
    const ids = mayHoldLinks ? populatedIds(document, path) : undefined;
    return leanValue(ids == null || isOutdated(ids, value) ? value : ids);
  });
}

/** What is stored for a document or a part of one, as plain data with ids in the place of populated records. */
export function leanOf(document: Document): unknown {
  const raw = rawOf(document);
  if (!isPlainObject(raw)) return leanValue(raw);
  if (!isNestedPath(document)) return leanPaths(document, raw, "");
  const [path] = Object.entries(document.$__.getters ?? {}).find(([, nested]) => nested === document) ?? [];
  return path === undefined ? leanValue(raw) : leanPaths(document, raw, `${path}.`);
}
