// A Mongoose document keeps its values in `_doc`, and hands out a stand-in for each nested path, whatever is stored there.
import { type Fields, isObject, isPlainObject, ownValue } from "../support/values.js";

/** A document, a subdocument, or a nested path, which shares the state of its document. */
export interface Document extends Fields {
  readonly _doc: Fields;
  readonly $__: {
    /** The stand-ins for nested paths that have been handed out. */
    readonly getters?: Readonly<Fields>;
    readonly wasPopulated?: { readonly value?: unknown };
  };
  readonly $__isNested?: boolean;
  readonly $__schema?: {
    readonly aliases: Readonly<Fields>;
    readonly nested: Readonly<Fields>;
    readonly options: { readonly minimize?: boolean };
  };
  readonly $isSubdocument?: boolean;
  readonly $isSingleNested?: boolean;
  readonly $basePath?: string;
  $parent(): Document | undefined;
  isModified(path: string): boolean;
  isSelected(path: string): boolean;
  populated(path: string): unknown;
  readonly toJSON: (this: unknown) => unknown;
}

export function isDocument(value: unknown): value is Document {
  return isObject(value) && !!value.$__ && typeof value.toObject === "function";
}

export function isNestedPath(value: unknown): value is Document & { readonly $__isNested: true } {
  return isDocument(value) && value.$__isNested === true;
}

/** A part of a document, as opposed to a record of its own. */
export function isDocumentPart(value: unknown): boolean {
  return isDocument(value) && (isNestedPath(value) || !!value.$isSubdocument);
}

/** What is stored, past no getter or transform. A nested path's `toJSON` takes its options from `this`. */
export function rawOf(document: Document): unknown {
  return isNestedPath(document) ? document.toJSON.call(undefined) : document._doc;
}

function isHollow(value: unknown): boolean {
  return value === undefined || (isPlainObject(value) && Object.values(value).every(isHollow));
}

/** Mongoose puts empty objects at nested paths, and stores none of them unless `minimize` is off. */
export function isFiller(document: Document, raw: unknown): boolean {
  return raw === undefined || (isHollow(raw) && document.$__schema?.options.minimize !== false);
}

/** The stand-in for a nested path where that holds an object. Otherwise what it does hold, such as null or nothing. */
export function heldAt(nested: Document): unknown {
  const raw = rawOf(nested);
  return isFiller(nested, raw) ? undefined : isPlainObject(raw) ? nested : raw;
}

/** A document can tell a path that it did not load from one that holds nothing. */
export function isUnselected(record: unknown, dottedPath: string): boolean {
  return (
    isDocument(record) &&
    !record.isSelected((ownValue(record.$__schema?.aliases, dottedPath) as string | undefined) ?? dottedPath)
  );
}

/** The `Binary` that a lean row has for a document's buffer; any other object as it is. */
export function asInLeanRow(value: Fields): Fields {
  return value.isMongooseBuffer && typeof value.toBSON === "function" ? (value.toBSON() as Fields) : value;
}

/** What a stand-in for a document needs, so that the document's own `get` gives the new values. */
export function documentStateWith(document: unknown, values: Fields): Fields | undefined {
  if (!isDocument(document)) return undefined;
  // The document must not keep the nested paths that the stand-in hands out.
  const state = Object.assign(Object.create(document.$__) as object, { getters: {} });
  return { _doc: { ...document._doc, ...values }, $__: state };
}
