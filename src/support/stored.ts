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

/** Mongoose answers with an object for a nested path even where nothing is stored under it. */
export function isVacant(value: unknown): boolean {
  return (
    value == null ||
    ((value as Fields).$__isNested === true && (value as { $isEmpty?(): boolean }).$isEmpty?.() === true)
  );
}

// Not toJSON, and no transforms: apps use those to hide fields, which a merge would then lose.
const AS_STORED = { depopulate: true, getters: false, minimize: false, transform: false, virtuals: false };

/** The data that a `Map`, a Mongoose document or a Sequelize row holds; any other value as it is. */
export function contentsOf(value: unknown): unknown {
  if (value instanceof Map) return Object.fromEntries(value);
  if (!isObject(value) || Array.isArray(value)) return value;
  if (value.$__ && typeof value.toObject === "function") return value.toObject(AS_STORED);
  const { dataValues } = value;
  return isObject(dataValues) && !isPlainObject(value) ? dataValues : value;
}

/** A deep copy as plain data. Values of a driver's own classes, such as ids and decimals, are kept. */
export function plainCopy(value: unknown): unknown {
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return Array.from(value, (item) => plainCopy(item));
  const contents = contentsOf(value);
  return isPlainObject(contents) ? copyFields(contents) : contents;
}

/** A plain object with a deep copy of each own field. */
export function copyFields(source: Fields): Fields {
  const copy: Fields = {};
  for (const key of Object.keys(source)) if (key !== "__proto__") copy[key] = plainCopy(source[key]);
  return copy;
}
