// All that is known here about the objects that database drivers and ORMs hand out.
import { type Fields, isObject, isPlainObject } from "./values.js";

/** The primitive that an ObjectId, a decimal or the like stands for; any other value as it is. */
export function primitiveOf(value: unknown): unknown {
  if (!isObject(value)) return value;
  // By tag, since an app may load several copies of bson. These two give no primitive from toJSON.
  if ((value._bsontype === "Decimal128" || value._bsontype === "Long") && !isPlainObject(value)) {
    return (value as { toString(): string }).toString();
  }
  const json: unknown = typeof value.toJSON === "function" ? value.toJSON() : value;
  return json == null || isObject(json) ? value : json;
}

function isHollow(value: unknown): boolean {
  return value === undefined || (isPlainObject(value) && Object.values(value).every(isHollow));
}

/** Mongoose answers with an object for a nested path even where nothing is stored under it. */
export function isVacant(value: Fields): boolean {
  return (
    value.$__isNested === true && typeof value.toObject === "function" && isHollow(value.toObject(AS_STORED))
  );
}

/** Mongoose answers with an object for a nested path that holds null, too. */
export function isNullPath(value: Fields): boolean {
  return (
    value.$__isNested === true && typeof value.toObject === "function" && value.toObject(AS_STORED) === null
  );
}

// Not toJSON, and no transforms: apps use those to hide fields, which a merge would then lose.
const AS_STORED = { depopulate: true, getters: false, minimize: false, transform: false, virtuals: false };

/** The data that a `Map`, a Mongoose document or a Sequelize row holds; any other value as it is. */
export function contentsOf(value: unknown): unknown {
  if (value instanceof Map) return [...value.keys()].some(isObject) ? value : Object.fromEntries(value);
  if (!isObject(value) || Array.isArray(value)) return value;
  if (value.$__ && typeof value.toObject === "function") return value.toObject(AS_STORED);
  const { dataValues } = value;
  return isObject(dataValues) && !isPlainObject(value) ? dataValues : value;
}

/** A deep copy as plain data, cycles included. Values of a driver's own classes, such as ids and decimals, are kept. */
export function plainCopy(value: unknown, copies?: Map<unknown, Fields>): unknown {
  if (value instanceof Date) return new Date(value);
  const contents = contentsOf(value);
  if (!Array.isArray(contents) && !isPlainObject(contents)) return contents;
  if (copies?.has(value)) return copies.get(value);
  const copy = (Array.isArray(contents) ? [] : {}) as Fields;
  copies = (copies ?? new Map<unknown, Fields>()).set(value, copy);
  for (const key of Array.isArray(contents) ? contents.keys() : Object.keys(contents)) {
    if (key !== "__proto__") copy[key] = plainCopy((contents as Fields)[key], copies);
  }
  return copy;
}

/** `existing` as it will be once `value` is stored, for relations to look at. It is left as it is. */
export function overlay(existing: Readonly<Fields> | undefined, value: Fields): object {
  if (!existing || isPlainObject(existing as unknown)) return { ...existing, ...value };
  const fresh = { ...value };
  // Where the `get` of a Sequelize row and of a Mongoose document look.
  for (const store of ["dataValues", "_doc"])
    if (isObject(existing[store])) fresh[store] = { ...existing[store], ...value };
  // Mongoose keeps the nested objects that it hands out, and must not keep those of this stand-in.
  if (isObject(existing.$__))
    fresh.$__ = Object.assign(Object.create(existing.$__) as object, { getters: {} });
  return new Proxy(fresh, {
    get(_, key, standIn) {
      if (Object.hasOwn(fresh, key)) return fresh[key as string];
      try {
        // With the stand-in as `this`, so that a getter which derives from other fields sees the new ones.
        return Reflect.get(existing, key, standIn) as unknown;
      } catch {
        // A getter of a private field works on the instance alone.
        return Reflect.get(existing, key) as unknown;
      }
    },
    has: (_, key) => key in fresh || key in existing,
    getPrototypeOf: () => Reflect.getPrototypeOf(existing),
  });
}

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
