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
} from "../../../src/adapter/index.js";
import { notARecord, unlessError } from "../errors.js";
import { isIterable, mapItems, mapResult, type ResultShape, serialized } from "../results.js";

const PROBE = "keyThatNoScalarKnows";

/** Whether a scalar sends the keys of an object on, whatever they are. One for a point picks those that it knows. */
function showsEveryKey(type: GraphQLScalarType, object: object): boolean {
  const output = serialized(type, object);
  const hasParts = typeof output === "string" ? /^\s*[[{]/.test(output) : isObject(output);
  try {
    return (
      hasParts && JSON.stringify(type.serialize({ ...object, toJSON: undefined, [PROBE]: 1 })).includes(PROBE)
    );
  } catch {
    return true;
  }
}

/** Whether something goes out as one value, as a date, an id, bytes or an amount of money does. */
function isOneValue(type: GraphQLScalarType, value: unknown): boolean {
  if (!isObject(value) || value instanceof Date || ArrayBuffer.isView(value)) return true;
  return !Array.isArray(value) && !(isObject(primitiveOf(value)) && showsEveryKey(type, value));
}

/** The result with each record in it, at the top or in lists, replaced by what `read` gives. */
export function mapJsonRecords(
  shape: ResultShape,
  type: GraphQLScalarType,
  result: unknown,
  read: (record: Fields) => Eventually<unknown>,
): Eventually<unknown> {
  /** As in any list of records, a null goes the way of a hidden one. */
  function withoutNulls(list: unknown): Eventually<unknown> {
    if (shape.isPositional || !Array.isArray(list) || !list.includes(null) || !showsEveryKey(type, {}))
      return list;
    const holdsRecords = list.every((item) => item === null || isPlainObject(item));
    return holdsRecords ? mapItems(list, (item) => item ?? undefined) : list;
  }

  function change(value: unknown): Eventually<unknown> {
    if (isOneValue(type, value)) return value ?? null;
    if (isRecord(value)) return read(value);
    if (!isIterable(value) || value instanceof Map) throw notARecord(shape.where);
    return after(mapItems(value, change, shape.isPositional), (items) => {
      items.forEach(unlessError);
      return withoutNulls(items);
    });
  }

  const changed = mapResult({ ...shape, holdsRecords: false }, result, change);
  return shape.depth > 0 ? after(changed, withoutNulls) : changed;
}
