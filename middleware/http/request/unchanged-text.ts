// A page cannot send every value back as it got it: stored CRLF comes back as LF, and the 42 of a `json` field as
// text. On an update such text becomes what the actor reads there, so that the collide sees no change. It is compared
// with nothing else, so no guess at a hidden value is confirmed.
import {
  after,
  type Eventually,
  type Field,
  FieldReader,
  type Fields,
  isObject,
  isPlainObject,
  orElse,
  ownValue,
  together,
  valueAt,
} from "../../../src/adapter/index.js";
import type { GuardedRequest } from "../guarded-request.js";
import type { RouteModel } from "../route-model.js";
import type { RouteShape } from "../shape/shape.js";

export interface FormUpdate {
  readonly request: GuardedRequest;
  readonly existing: object;
  /** The form's texts that may stand for another value. */
  readonly inexact: ReadonlySet<string>;
}

/** A stored value that cannot be read has no echo. It must not stop the update that mends it. */
class Unreadable extends Error {}

const READ_HOST: ConstructorParameters<typeof FieldReader>[2] = {
  badValue: () => new Unreadable(),
  limitReached: () => new Unreadable(),
  checkLinked: () => undefined,
};

/** Without recursion, since JSON text may be nested deeper than the stack goes. */
function holds(value: unknown, test: (leaf: unknown) => boolean): boolean {
  const pending = new Set([value]);
  for (const each of pending) {
    if (Array.isArray(each) || isPlainObject(each)) for (const part of Object.values(each)) pending.add(part);
    else if (test(each)) return true;
  }
  return false;
}

/** An ORM's instance may hold any text. */
function mayHoldCr(stored: unknown): boolean {
  return typeof stored === "string" ? stored.includes("\r") : isObject(stored) && !(stored instanceof Date);
}

function isPostedAs({ kind }: Field, seen: unknown, text: string): boolean {
  if (kind.name === "json" && !isObject(seen) && JSON.stringify(seen) === text) return true;
  return typeof seen === "string" && seen.replace(/\r\n?/g, "\n") === text;
}

/** Finds what the actor reads of each item: by its key in a keyed list, and else by its place. */
function itemFinder({ options }: Field, seen: readonly unknown[]): (item: unknown, at: number) => unknown {
  if (options.key === undefined) return (_item, at) => seen[at];
  const keyOf = (item: unknown): unknown => {
    const key = ownValue(item, options.key as string);
    return typeof key === "number" ? String(key) : key instanceof Date ? key.toISOString() : key;
  };
  const byKey = new Map(seen.map((item) => [keyOf(item), item]));
  return (item) => byKey.get(keyOf(item));
}

/** It goes no deeper than `seen`. */
function restored(field: Field, sent: unknown, seen: unknown, inexact: FormUpdate["inexact"]): unknown {
  const { kind, parts, inputs, options } = field;
  if (typeof sent === "string") {
    // A name that is sent once is a list of one.
    if (kind.partsAre === "item" && Array.isArray(seen) && seen.length === 1) {
      const item = restored(parts[0]!, sent, seen[0], inexact);
      return item === sent ? sent : [item];
    }
    return inexact.has(sent) && isPostedAs(field, seen, sent) ? seen : sent;
  }
  if (!isObject(seen) || kind.partsAre === undefined) return sent;
  if (kind.partsAre === "item") {
    if (!Array.isArray(sent) || !Array.isArray(seen)) return sent;
    const find = itemFinder(field, seen);
    return sent.map((item: unknown, at) => restored(parts[0]!, item, find(item, at), inexact));
  }
  if (!isPlainObject(sent)) return sent;
  if (kind.partsAre === "variant") {
    const variant = parts.find(({ name }) => name === String(seen[options.key as string]));
    return variant ? restored(variant, sent, seen, inexact) : sent;
  }
  const entries = Object.entries(sent).map(([key, value]) => {
    const part = kind.partsAre === "entry" ? parts[0] : inputs.get(key);
    const name = kind.partsAre === "entry" ? key : part?.name;
    return [key, part ? restored(part, value, ownValue(seen, name!), inexact) : value];
  });
  return Object.fromEntries(entries);
}

/** Most forms have no such field, and then no relation or hook runs a second time. */
function mayBeUnchanged({ existing, inexact }: FormUpdate, field: Field, sent: unknown): boolean {
  const isInexact = (leaf: unknown): leaf is string => inexact.has(leaf as string);
  if (field.kind.name === "ref" || !holds(sent, isInexact)) return false;
  const hasJsonScalar = holds(sent, (leaf) => isInexact(leaf) && !leaf.includes("\n"));
  return (
    hasJsonScalar ||
    !!(field.get ?? field.compute) ||
    holds(valueAt(existing as Fields, field.storedAs), mayHoldCr)
  );
}

function unlessUnreadable(read: () => Eventually<unknown>): Eventually<unknown> {
  return orElse(read, (error) => {
    if (!(error instanceof Unreadable)) throw error;
  });
}

/** What the actor reads of some fields of `existing`, by name. */
function readSome(
  { request: { actor, context }, existing }: FormUpdate,
  { definition }: RouteModel,
  wanted: readonly Field[],
): Eventually<Fields> {
  const reader = new FieldReader(definition, { actor, context, scope: "read" }, READ_HOST);
  const record = existing as Fields;
  return after(reader.accessTo(definition, record), ({ visible, shown }) => {
    const place = reader.enterRecord(definition, record);
    const readable = visible ? shown.filter(({ field }) => wanted.includes(field)) : [];
    const values = readable.map((access) =>
      unlessUnreadable(() =>
        reader.withinLimits(() =>
          after(reader.fetch(access.field, record, place), (stored) => reader.read(access, stored, place)),
        ),
      ),
    );
    return after(together(values), (read) =>
      Object.fromEntries(readable.map(({ field }, at) => [field.name, read[at]])),
    );
  });
}

function inPatch(update: FormUpdate, model: RouteModel, patch: Fields): Eventually<unknown> {
  const { root } = model.definition;
  const wanted = Object.entries(patch).flatMap(([key, sent]) => {
    const field = root.inputs.get(key);
    return field && mayBeUnchanged(update, field, sent) ? field : [];
  });
  if (wanted.length === 0) return patch;
  return after(readSome(update, model, wanted), (seen) => restored(root, patch, seen, update.inexact));
}

/** The data of a form, with each text of its patch that only repeats what the actor reads as that value. */
export function withUnchangedText(update: FormUpdate, shape: RouteShape, data: unknown): Eventually<unknown> {
  if (!isPlainObject(data)) return data;
  if (shape.kind !== "object")
    return shape.model.base === "update" ? inPatch(update, shape.model, data) : data;
  const inner = [...shape.shapes];
  const parts = inner.map(([key, part]) => withUnchangedText(update, part, ownValue(data, key)));
  return after(together(parts), (values) => ({
    ...data,
    ...Object.fromEntries(inner.map(([key], at) => [key, values[at]])),
  }));
}
