// What a store loads beside a row, and shows to `ownedBy` and `matches` alone.
import type { Fields } from "../support/values.js";

/**
 * Under this key a store keeps a function that gives what it loaded for relations alone. It is an ordinary
 * property, so that a copy made by spreading is judged as its row is.
 */
export const FOR_RELATIONS: unique symbol = /* @__PURE__ */ Symbol("fieldgate.forRelations");

/** What a record's store loaded for relations alone, if anything. */
export function loadedForRelations(record: unknown): Fields | undefined {
  return (record as { [FOR_RELATIONS]?: () => Fields } | null | undefined)?.[FOR_RELATIONS]?.();
}

/** Where `ownedBy` and `matches` find a key of a record: in what its store loaded for them, or else in the record. */
export function holderOfKey(record: unknown, key: string): unknown {
  const loaded = loadedForRelations(record);
  return loaded && key in loaded ? loaded : record;
}
