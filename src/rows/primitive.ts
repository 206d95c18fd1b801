// The scalar that a driver's or an ORM's object stands for.
import { type Fields, isObject, isPlainObject } from "../support/values.js";
import { isBsonNumber } from "./bson.js";
import { primaryKeyOf } from "./mikro-orm.js";
import { asInLeanRow } from "./mongoose.js";

/** A `Date`, or that of an object with `toDate()`, such as a Firestore Timestamp. Undefined for any other value. */
export function dateOf(value: unknown): Date | undefined {
  if (value instanceof Date) return value;
  // One that asks for a time zone is no moment by itself.
  const date: unknown =
    isObject(value) && typeof value.toDate === "function" && value.toDate.length === 0 && value.toDate();
  return date instanceof Date ? date : undefined;
}

/** The primitive that an ObjectId, a decimal or the like stands for; any other value as it is. */
export function primitiveOf(given: unknown): unknown {
  if (!isObject(given)) return given;
  const value = asInLeanRow(given);
  if (isBsonNumber(value) && !isPlainObject(value)) return (value as { toString(): string }).toString();
  const json: unknown = typeof value.toJSON === "function" ? value.toJSON() : value;
  return json == null || isObject(json) ? given : json;
}

/** What a field for a scalar makes of an object. A MikroORM entity has no other column for its id. */
export function scalarOf(stored: Fields): unknown {
  return primitiveOf(primaryKeyOf(stored) ?? stored);
}
