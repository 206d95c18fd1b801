// All the forms that graphql takes from a resolver: promises, iterables, lists of promises, streams, errors.
import {
  getNullableType,
  type GraphQLLeafType,
  type GraphQLOutputType,
  type GraphQLType,
  isListType,
} from "graphql";
import {
  abandonable,
  after,
  type Eventually,
  isObject,
  isThenable,
  together,
} from "../../src/adapter/index.js";
import { badResult } from "./errors.js";
import { isAsyncIterable, mapStream } from "./streams.js";

/** How a field's result is laid out. */
export interface Listing {
  /** The field, such as `Query.users`. */
  readonly where: string;
  /** How many lists lie around each value. */
  readonly depth: number;
  /** Lists drop null with the hidden records, or a gap would tell a missing record from a hidden one. */
  readonly drops: boolean;
}

function depthOf(type: GraphQLType): number {
  const inner = getNullableType(type);
  return isListType(inner) ? 1 + depthOf(inner.ofType) : 0;
}

export function listingOf(where: string, type: GraphQLOutputType, holdsRecords: boolean): Listing {
  // A federation gateway matches these to its keys by position.
  return { where, depth: depthOf(type), drops: holdsRecords && !where.endsWith("._entities") };
}

const ALL_HIDDEN: readonly never[] = /* @__PURE__ */ Object.freeze([]);

/** Whether `mapResult` was given records, and none of them is left. */
export function isHidden(result: unknown): boolean {
  return result === undefined || result === ALL_HIDDEN;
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

function withoutGaps(items: readonly unknown[]): readonly unknown[] {
  if (!items.includes(undefined)) return items;
  const kept = items.filter((item) => item !== undefined);
  return kept.length > 0 ? kept : ALL_HIDDEN;
}

/** What `change` makes of each item, once it is there. The items for which it gives undefined are dropped. */
export function mapItems(items: Iterable<unknown>, change: Change): Eventually<readonly unknown[]> {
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
  return waits ? after(together(list), withoutGaps) : withoutGaps(list);
}

/** A resolver's result, with each value in it changed. `change` gives undefined for a record that is hidden. */
export function mapResult(
  listing: Listing,
  result: unknown,
  change: (value: unknown) => Eventually<unknown>,
  depth = listing.depth,
): Eventually<unknown> {
  if (result == null) return null;
  if (isThenable(result))
    return after(Promise.resolve(result), (arrived) => mapResult(listing, arrived, change, depth));
  if (result instanceof Error) return result;
  if (depth === 0) return change(result);

  const keepPlace = (item: unknown): Eventually<unknown> =>
    after(mapResult(listing, item, change, depth - 1), (changed) => changed ?? null);
  const dropping = (item: unknown): Eventually<unknown> => (item == null ? undefined : change(item));
  const changeItem = listing.drops && depth === 1 ? dropping : keepPlace;
  if (isIterable(result)) return mapItems(result, changeItem);
  if (!isAsyncIterable(result)) throw badResult(listing.where, "must be a list");
  return mapStream(result, (item) => after(mapItems([item], changeItem), ([changed]) => changed));
}

/** A scalar that no blueprint converts. graphql prints an object that it cannot serialize, record or not. */
export function unprinted(where: string, type: GraphQLLeafType, value: unknown): unknown {
  if (!isObject(value) || value instanceof Date) return value;
  try {
    if (type.serialize(value) != null) return value;
  } catch {
    // Its message holds the value.
  }
  throw badResult(where, `must be of type ${type.name}`);
}
