// All the forms that graphql takes from a resolver: promises, iterables, lists of promises, streams, errors.
import {
  getNullableType,
  type GraphQLLeafType,
  type GraphQLOutputType,
  type GraphQLType,
  isListType,
} from "graphql";
import { after, type Eventually, isThenable, together } from "../../src/support/eventually.js";
import { isObject } from "../../src/support/values.js";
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

export function listingOf(where: string, type: GraphQLOutputType, holdsRecords: boolean): Listing {
  let depth = 0;
  for (
    let inner = getNullableType<GraphQLType>(type);
    isListType(inner);
    inner = getNullableType(inner.ofType)
  )
    depth++;
  // A federation gateway matches these to its keys by position.
  return { where, depth, drops: holdsRecords && !where.endsWith("._entities") };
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

/** What `change` makes of each item, once it is there. The items for which it gives undefined are dropped. */
export function mapItems(
  items: Iterable<unknown>,
  change: (item: unknown, index: number) => Eventually<unknown>,
): Eventually<readonly unknown[]> {
  // Every rejection is caught before `change` can throw and leave the rest unheard.
  const arrivals = Array.from(items, (item) =>
    isThenable(item) ? after(Promise.resolve(item).catch(asItem), (arrived) => arrived) : item,
  );
  const changed = arrivals.map((arrival, index) =>
    after(arrival, (item) => (item instanceof Error ? item : change(item, index))),
  );
  return after(together(changed), (settled) => {
    const kept = settled.includes(undefined) ? settled.filter((item) => item !== undefined) : settled;
    return kept.length === 0 && settled.length > 0 ? ALL_HIDDEN : kept;
  });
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

  const drops = listing.drops && depth === 1;
  const changeItem = (item: unknown): Eventually<unknown> =>
    after(mapResult(listing, item, change, depth - 1), (changed) => changed ?? (drops ? undefined : null));
  if (isIterable(result)) return mapItems(result, changeItem);
  if (isAsyncIterable(result)) return mapStream(result, changeItem);
  throw badResult(listing.where, "must be a list");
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
