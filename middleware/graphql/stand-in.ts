// graphql's default resolver reads the key that is named like the field, and so does all that wraps it. Where
// a field's value is somewhere else, that key may hold a column that the actor must not see.
import { type Fields, isObject } from "../../src/adapter/index.js";

const BEHIND = /* @__PURE__ */ Symbol("fieldgate.behind");

/** An object that is `holder` in all but one key, `name`, which gives the field's value. */
export function standIn(holder: Fields, name: string, fieldValue: () => unknown): Fields {
  // The target is not `holder`, since a proxy must tell the truth about a frozen target.
  const target = { [Symbol.for("nodejs.util.inspect.custom")]: () => holder };
  return new Proxy(target, {
    get(_, key) {
      if (key === BEHIND) return holder;
      const value: unknown = key === name ? fieldValue() : Reflect.get(holder, key);
      if (typeof value !== "function" || key === "constructor") return value;
      return new Proxy(value, {
        apply(method, self, args) {
          // A method may use private fields, which the object itself alone has.
          const result: unknown = Reflect.apply(method, objectBehind(self), args);
          const isCopy = (key === "toJSON" || key === "toObject") && key !== name && isObject(result);
          return isCopy ? standIn(result, name, fieldValue) : result;
        },
      });
    },
    getOwnPropertyDescriptor(_, key) {
      if (key === name) return { get: fieldValue, enumerable: true, configurable: true };
      const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
      return descriptor && { ...descriptor, configurable: true };
    },
    has: (_, key) => key === name || key in holder,
    ownKeys: () => [...new Set([...Reflect.ownKeys(holder), name])],
    getPrototypeOf: () => Reflect.getPrototypeOf(holder),
    set: (_, key, value) => Reflect.set(holder, key, value),
    deleteProperty: (_, key) => Reflect.deleteProperty(holder, key),
  });
}

/** The object that a stand-in is for; any other value as it is. */
export function objectBehind(value: unknown): unknown {
  return (isObject(value) && (value as { [BEHIND]?: unknown })[BEHIND]) || value;
}
