// What `ownedBy` and `matches` see of a row. They cannot wait, so they take what is loaded and start no query.
import { type Fields, isPlainObject } from "../support/values.js";
import { documentStateWith } from "./mongoose.js";
import { isLiteral, isUnloaded, unwrapped, valueAt } from "./row.js";
import { rowStateWith } from "./sequelize.js";
import { isLazyRelation, loadedRelation, propertiesOf } from "./typeorm.js";

export { isUnselected } from "./mongoose.js";
export { isLazyRelation, loadedRelation };

/** Stands for a value that its ORM knows to be not loaded, which is never the same as a missing one. */
export const NOT_LOADED: unique symbol = /* @__PURE__ */ Symbol("fieldgate.notLoaded");

/** The value at one step of a relation's path, out of its wrapper. */
export function relatedAt(holder: Fields, key: string): unknown {
  if (holder instanceof Map && holder.has(key)) return unwrapped(holder.get(key));
  const isLazy = isLazyRelation(holder, key);
  const given = isLazy ? loadedRelation(holder, key) : valueAt(holder, key);
  const value = unwrapped(given);
  return value === undefined && (isLazy || isUnloaded(given) || isUnloaded(holder)) ? NOT_LOADED : value;
}

/** `relatedAt` for the last step to an id, which in a plain row costs one look. */
export function idAt(holder: Fields, key: string): unknown {
  const id = isLiteral(holder) ? holder[key] : undefined;
  return typeof id === "string" || typeof id === "number" ? id : relatedAt(holder, key);
}

/** `existing` as it will be once `value` is stored, for relations to look at. It is left as it is. */
export function overlay(existing: Readonly<Fields> | undefined, value: Fields): object {
  if (!existing || isPlainObject(existing as unknown))
    return { ...(existing && propertiesOf(existing)), ...value };
  const fresh: Fields = { ...value, ...rowStateWith(existing, value), ...documentStateWith(existing, value) };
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
