// Serves a field that has a blueprint. The core does each step; only the descent is the query's.
import { getNamedType, type GraphQLLeafType, isAbstractType, isEnumType } from "graphql";
import { enter, type Place, type Reading } from "../../../src/collide/read/reading.js";
import { readValue } from "../../../src/collide/read/value.js";
import { convertAlone } from "../../../src/definition/convert.js";
import type { Field } from "../../../src/definition/field.js";
import { Refusal } from "../../../src/definition/refusal.js";
import type { Access } from "../../../src/plan/view.js";
import { variantOf } from "../../../src/structures/variants.js";
import { after, type Eventually } from "../../../src/support/eventually.js";
import type { Fields } from "../../../src/support/values.js";
import { badResult } from "../errors.js";
import { unrefused } from "../reads.js";
import { isIterable, mapItems } from "../results.js";
import { isAsyncIterable } from "../streams.js";
import type { AnyField } from "../wrapper/fit.js";
import type { Binding, Shape } from "./layout.js";
import { chooseShape, type Occasion } from "./objects.js";
import { Seat } from "./seat.js";

type Key = string | number;

async function collect(stream: AsyncIterable<unknown>): Promise<unknown[]> {
  const items: unknown[] = [];
  for await (const item of stream) items.push(item);
  return items;
}

/** The core takes a list as an array, where a resolver may give any iterable. */
function asArray({ kind, get }: Field, value: unknown): Eventually<unknown> {
  if (kind.name !== "collection" || get || Array.isArray(value)) return value;
  return isIterable(value) ? [...value] : isAsyncIterable(value) ? collect(value) : value;
}

/** A list whose items have all arrived. */
function arrived(field: Field, value: unknown): Eventually<unknown> {
  return after(asArray(field, value), (list) => {
    if (field.kind.name !== "collection" || field.get || !Array.isArray(list)) return list;
    return after(
      mapItems(list, (item) => arrived(field.parts[0]!, item)),
      (items) => {
        for (const item of items) if (item instanceof Error) throw item;
        return items;
      },
    );
  });
}

/** Reads all of a value, as a collide does. */
export function readWhole(run: Reading, access: Access, stored: unknown, place: Place): Eventually<unknown> {
  const { field } = access;
  const read =
    field.kind.name === "collection"
      ? after(arrived(field, stored), (list) => readValue(run, access, list, place, field.name))
      : readValue(run, access, stored, place, field.name);
  return unrefused(run, field.where, read);
}

/** Gives the function, if one is needed, that puts a value that was read into the form that its type serializes. */
export function leafForm(field: Field, type: GraphQLLeafType): ((value: unknown) => unknown) | undefined {
  if (field.kind.name === "collection") {
    const form = leafForm(field.parts[0]!, type);
    return form && ((items) => (Array.isArray(items) ? items.map(form) : items));
  }
  // These two would serialize a Date as its milliseconds.
  if (field.kind.name === "date" && ["String", "ID"].includes(type.name))
    return (value) => (value instanceof Date ? value.toISOString() : value);
  if (field.kind.name !== "choice" || !isEnumType(type)) return undefined;
  // A choice takes FREE for "free" on the way in, so "free" is FREE on the way out.
  const values = type.getValues().map(({ value }): unknown => value);
  const spelt = new Map(values.map((value) => [convertAlone(field, value, "sent"), value]));
  return (value) => (values.includes(value) ? value : (spelt.get(value) ?? value));
}

const outsides = /* @__PURE__ */ new WeakMap<Access, Access>();

/** The access to a structure or a ref, for which the core runs `get` and converts, but does not go inside. */
function outsideOf(access: Access): Access {
  let outside = outsides.get(access);
  if (!outside) {
    const kind = { ...access.field.kind, read: undefined };
    outsides.set(access, (outside = { ...access, field: { ...access.field, kind } }));
  }
  return outside;
}

/** Reads a value at `key` of `parent` down to its containers and records, which become seats. */
export type PartsReader = (
  access: Access,
  stored: unknown,
  parent: Place,
  key: Key,
  occasion: Occasion,
) => Eventually<unknown>;

export function partsReader(binding: Binding, { type }: AnyField): PartsReader {
  const named = getNamedType(type);

  const readObject: PartsReader = (access, stored, parent, key, occasion) => {
    const { reader } = occasion;
    const holder = stored as Fields;
    const shapes = binding.shapes.get(access.field)!;
    if (shapes.length === 0) return undefined;
    const seat = (shape: Shape): Eventually<unknown> =>
      access.field.kind.name === "ref"
        ? reader.seat(shape, holder, parent, key)
        : new Seat(shape, reader, holder, access, enter(reader.run, parent, key));
    // The blueprint tells which type it is, unless several could show it.
    const abstract = shapes.length > 1 && isAbstractType(named) ? named : undefined;
    return after(chooseShape(shapes, abstract, holder, occasion), seat);
  };

  const readInside: PartsReader = (access, value, parent, key, occasion) => {
    const { field, parts } = access;
    if (field.kind.name === "collection") {
      const place = enter(occasion.reader.run, parent, key);
      return mapItems(value as unknown[], (item, index) => read(parts[0]!, item, place, index, occasion));
    }
    if (field.kind.name !== "poly") return readObject(access, value, parent, key, occasion);
    const variant = variantOf(access, (value as Fields)[field.options.key as string]);
    if (!variant) throw badResult(field.where, "must be one of its declared variants");
    return read(variant, value, parent, key, occasion);
  };

  const read: PartsReader = (access, stored, parent, key, occasion) => {
    if (!access.visible) return undefined;
    const outer = after(asArray(access.field, stored), (given) =>
      readValue(occasion.reader.run, outsideOf(access), given, parent, key),
    );
    return after(outer, (value) => {
      if (value instanceof Refusal) throw badResult(access.field.where, value.message);
      return value == null ? value : readInside(access, value, parent, key, occasion);
    });
  };
  return read;
}
