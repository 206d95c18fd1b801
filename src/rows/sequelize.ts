// Sequelize keeps a row's values in `dataValues`, and has properties only for the attributes of its model.
import { type Fields, isObject, isPlainObject } from "../support/values.js";

/** A row's values as they are stored, without its getters. Undefined for any other object. */
export function valuesOfRow(row: Readonly<Fields>): Fields | undefined {
  const { dataValues } = row;
  return isObject(dataValues) && !isPlainObject(row) ? dataValues : undefined;
}

/** Whether a row has this attribute, as a column or as an alias such as `[fn("count", "id"), "votes"]`. */
export function hasAttribute(row: Fields, key: string): row is Fields & { get(key: string): unknown } {
  return Object.hasOwn(valuesOfRow(row) ?? {}, key) && typeof row.get === "function";
}

/** What a stand-in for a row needs, so that the row's own `get` gives the new values. */
export function rowStateWith(row: Readonly<Fields>, values: Fields): Fields | undefined {
  const stored = valuesOfRow(row);
  return stored && { dataValues: { ...stored, ...values } };
}

/** Whether a row came from a query whose `attributes` left one of its model's columns out. */
export function lacksColumn(row: Readonly<Fields>, key: string): boolean {
  const values = valuesOfRow(row);
  const wasQueried = isObject(row._options) && Array.isArray(row._options.attributes);
  return (
    !!values &&
    wasQueried &&
    isObject(row.rawAttributes) &&
    key in row.rawAttributes &&
    !(key in values) &&
    row[key] === undefined
  );
}
