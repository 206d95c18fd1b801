// Serves a field that has a blueprint. The core does each step; only the descent is the query's.
import { getNamedType, type GraphQLLeafType, isAbstractType, isEnumType } from "graphql";
import {
  type Access,
  after,
  convertSent,
  type Eventually,
  type Field,
  type FieldReader,
  type Fields,
  type Place,
} from "../../../src/adapter/index.js";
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
export function readWhole(
  fields: FieldReader,
  access: Access,
  stored: unknown,
  place: Place,
): Eventually<unknown> {
  const { field } = access;
  return field.kind.name === "collection"
    ? after(arrived(field, stored), (list) => fields.read(access, list, place))
    : fields.read(access, stored, place);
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
  const spelt = new Map(values.map((value) => [convertSent(field, value).value, value]));
  return (value) => (values.includes(value) ? value : (spelt.get(value) ?? value));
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
        : new Seat(shape, reader, holder, access, reader.fields.enterStructure(parent, key));
    // The blueprint tells which type it is, unless several could show it.
    const abstract = shapes.length > 1 && isAbstractType(named) ? named : undefined;
    return after(chooseShape(shapes, abstract, holder, occasion), seat);
  };

  const readInside: PartsReader = (access, value, parent, key, occasion) => {
    const { field, parts } = access;
    if (field.kind.name === "collection") {
      const place = occasion.reader.fields.enterStructure(parent, key);
      return mapItems(value as unknown[], (item, index) => read(parts[0]!, item, place, index, occasion));
    }
    if (field.kind.name !== "poly") return readObject(access, value, parent, key, occasion);
    return read(occasion.reader.fields.variantIn(access, value as Fields), value, parent, key, occasion);
  };

  const read: PartsReader = (access, stored, parent, key, occasion) => {
    if (!access.visible) return undefined;
    const opened = after(asArray(access.field, stored), (given) =>
      occasion.reader.fields.open(access, given, parent, key),
    );
    return after(opened, (value) =>
      value == null ? value : readInside(access, value, parent, key, occasion),
    );
  };
  return read;
}
