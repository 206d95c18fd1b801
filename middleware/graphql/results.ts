// All the forms that graphql takes from a resolver: promises, iterables, lists of promises, streams, errors.
import {
  getNullableType,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLNamedType,
  type GraphQLScalarType,
  type GraphQLType,
  isListType,
  isNonNullType,
  isScalarType,
  isSpecifiedScalarType,
} from "graphql";
import {
  abandonable,
  after,
  type Eventually,
  isObject,
  isThenable,
  together,
  unwrapped,
} from "../../src/adapter/index.js";
import { badResult } from "./errors.js";
import { isAsyncIterable, mapStream } from "./streams.js";

export type AnyField = GraphQLField<unknown, unknown>;

/** How a field's result is laid out. */
export interface ResultShape {
  /** The field, such as `Query.users`. */
  readonly where: string;
  /** How many lists lie around each value. */
  readonly depth: number;
  /** Whether its values may be records, which may be hidden. */
  readonly holdsRecords: boolean;
  /** Its list has null in the place of a hidden or missing record. Other lists drop both. */
  readonly isPositional: boolean;
}

/** A field's type, and the type inside each list in it, from the outside in. */
export function layersOf(type: GraphQLType): GraphQLType[] {
  const inner = getNullableType(type);
  return [type, ...(isListType(inner) ? layersOf(inner.ofType) : [])];
}

/** A federation gateway and a Relay client match the items of these to their keys by position. */
function answersByPosition({ name, args, type }: AnyField): boolean {
  if (name === "_entities") return true;
  return name === "nodes" && args.some((arg) => arg.name === "ids") && !isNonNullType(layersOf(type).at(-1));
}

export function resultShapeOf(where: string, field: AnyField, holdsRecords: boolean): ResultShape {
  return {
    where,
    depth: layersOf(field.type).length - 1,
    holdsRecords,
    isPositional: answersByPosition(field),
  };
}

/** A scalar of the schema's own may hold anything, records too. */
export function isCustomScalar(type: GraphQLNamedType): type is GraphQLScalarType {
  return isScalarType(type) && !isSpecifiedScalarType(type);
}

const ALL_HIDDEN = /* @__PURE__ */ Symbol("fieldgate.allHidden");

/** Whether `mapResult` was given records, and none of them is left. */
export function isHidden(result: unknown): boolean {
  return result === undefined || (Array.isArray(result) && ALL_HIDDEN in result);
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return isObject(value) && Symbol.iterator in value;
}

/** A rejected item fails alone, as it does without a guard: graphql reports an `Error` where it finds one. */
function asItem(error: unknown): Error {
  if (error instanceof Error) return error;
  throw error;
}

type Change = (item: unknown, index: number) => Eventually<unknown>;

function changeLater(item: PromiseLike<unknown>, index: number, change: Change): Promise<unknown> {
  const changeArrived = (arrived: unknown): unknown =>
    arrived instanceof Error ? arrived : change(arrived, index);
  return abandonable(Promise.resolve(item).then(changeArrived, asItem));
}

function withoutGaps(items: readonly unknown[], isPositional: boolean): readonly unknown[] {
  if (!items.includes(undefined)) return items;
  const kept = isPositional ? items.map((item) => item ?? null) : items.filter((item) => item !== undefined);
  return items.some((item) => item !== undefined) ? kept : Object.defineProperty(kept, ALL_HIDDEN, {});
}

/** What `change` makes of each item, once it is there. An item for which it gives undefined is dropped, or null. */
export function mapItems(
  items: Iterable<unknown>,
  change: Change,
  isPositional = false,
): Eventually<readonly unknown[]> {
  const list = [...items];
  let waits = false;
  let index = 0;
  try {
    for (; index < list.length; index++) {
      const item = list[index];
      const changed = isThenable(item)
        ? changeLater(item, index, change)
        : item instanceof Error
          ? item
          : change(item, index);
      if (changed instanceof Promise) waits = true;
      list[index] = changed;
    }
  } catch (error) {
    // No one will wait for the rest, and a rejection among them must not end the process.
    for (const item of list.slice(index)) if (item instanceof Promise) void abandonable(item);
    throw error;
  }
  return after(waits ? together(list) : list, (changed) => withoutGaps(changed, isPositional));
}

/** A resolver's result, with each value in it changed. `change` gives undefined for a record that is hidden. */
export function mapResult(
  shape: ResultShape,
  result: unknown,
  change: (value: unknown) => Eventually<unknown>,
  depth = shape.depth,
): Eventually<unknown> {
  if (result == null) return null;
  if (isThenable(result))
    return after(Promise.resolve(result), (arrived) => mapResult(shape, arrived, change, depth));
  if (result instanceof Error) return result;
  if (depth === 0) return change(shape.holdsRecords ? unwrapped(result) : result);

  // A null goes the way of a hidden record, or a gap would tell a missing record from a hidden one.
  const changeItem =
    shape.holdsRecords && depth === 1
      ? (item: unknown) => (item == null ? undefined : change(unwrapped(item)))
      : (item: unknown) => mapResult(shape, item, change, depth - 1);
  if (isIterable(result)) return mapItems(result, changeItem, shape.isPositional);
  if (!isAsyncIterable(result)) throw badResult(shape.where, "must be a list");
  return mapStream(result, (item) =>
    after(mapItems([item], changeItem, shape.isPositional), ([changed]) => changed),
  );
}

/** Scalars that no blueprint converts. graphql prints an object that it cannot serialize, record or not. */
export function unprinted(shape: ResultShape, type: GraphQLLeafType, result: unknown): Eventually<unknown> {
  if (shape.depth === 0 && !isObject(result)) return result ?? null;
  return mapResult(shape, result, (value) => {
    if (!isObject(value) || value instanceof Date || serialized(type, value) != null) return value;
    throw badResult(shape.where, `must be of type ${type.name}`);
  });
}

/** What a scalar makes of a value, or undefined if it refuses it. */
export function serialized(type: GraphQLLeafType, value: unknown): unknown {
  try {
    return type.serialize(value);
  } catch {
    // Its message holds the value.
    return undefined;
  }
}
