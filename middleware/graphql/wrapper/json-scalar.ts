// Finds the records in a result whose type is a scalar. graphql would send them whole.
import type { GraphQLScalarType } from "graphql";
import {
  after,
  type Eventually,
  type Fields,
  isObject,
  isPlainObject,
  isRecord,
  primitiveOf,
  unwrapped,
} from "../../../src/adapter/index.js";
import { mistake, notARecord, unlessError } from "../errors.js";
import { isHidden, isIterable, mapItems, mapResult, type ResultShape, serialized } from "../results.js";
import { showsEveryKey } from "./scalar-probe.js";

/** Whether something goes out as one value, as a date, an id or bytes do. */
function isOneValue(value: unknown): boolean {
  if (!isObject(value) || value instanceof Date || ArrayBuffer.isView(value)) return true;
  return !Array.isArray(value) && !isObject(primitiveOf(value));
}

/** Any other iterable may be a record that lists its own keys and values. */
function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set || (isIterable(value) && "next" in value);
}

/** The result with each record in it, at the top or in lists, replaced by what `read` gives. */
export function mapJsonRecords(
  shape: ResultShape,
  type: GraphQLScalarType,
  result: unknown,
  read: (record: Fields) => Eventually<unknown>,
): Eventually<unknown> {
  const isJson = [{}, [{}]].some((sample) => showsEveryKey(type, sample));

  /** As in any list of records, a null goes the way of a hidden one. */
  function withoutNulls(list: unknown): Eventually<unknown> {
    if (shape.isPositional || !Array.isArray(list) || !list.includes(null)) return list;
    const holdsRecords = list.every((item) => item === null || isPlainObject(item));
    return holdsRecords ? mapItems(list, (item) => item ?? undefined) : list;
  }

  function readAllIn(given: unknown): Eventually<unknown> {
    const value = unwrapped(given);
    if (isOneValue(value)) return value ?? null;
    if (isRecord(value)) return read(value);
    if (!isList(value)) throw notARecord(shape.where);
    return after(mapItems(value, readAllIn, shape.isPositional), (items) => {
      items.forEach(unlessError);
      return withoutNulls(items);
    });
  }

  /** A value passes only if its scalar has shown that it picks its keys. */
  function readUnlessPicked(value: unknown): Eventually<unknown> {
    if (isOneValue(value) || showsEveryKey(type, value) === false) return value ?? null;
    return after(readAllIn(value), (collided) => {
      if (isHidden(collided) || serialized(type, collided) != null) return collided;
      throw mistake(
        shape.where,
        `its result was collided as a record, and ${type.name} does not take what came of that`,
        "If it is no record, set response: false",
      );
    });
  }

  const changed = mapResult({ ...shape, holdsRecords: false }, result, isJson ? readAllIn : readUnlessPicked);
  return isJson && shape.depth > 0 ? after(changed, withoutNulls) : changed;
}
