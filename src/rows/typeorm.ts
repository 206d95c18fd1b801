// A lazy relation of TypeORM is a getter that gives a promise, and starts a query unless the relation is loaded.
import type { Fields } from "../support/values.js";

const lazyGetters = /* @__PURE__ */ new WeakMap<object, boolean>();

/** Only its source tells it from another getter without running it. A minified one passes for any other. */
function isLazyGetter(getter: () => unknown): boolean {
  if (!lazyGetters.has(getter)) lazyGetters.set(getter, String(getter).includes("this[resolveIndex]"));
  return lazyGetters.get(getter)!;
}

export function isLazyRelation(entity: object, key: string): boolean {
  if (Object.prototype.propertyIsEnumerable.call(entity, key)) return false;
  for (let owner: object | null = entity; owner; owner = Reflect.getPrototypeOf(owner)) {
    const property = Reflect.getOwnPropertyDescriptor(owner, key);
    if (property) return !!property.get && !property.enumerable && isLazyGetter(property.get);
  }
  return false;
}

/** What a lazy relation has loaded. Undefined if it has not. */
export function loadedRelation(entity: Readonly<Fields>, key: string): unknown {
  return entity[`__${key}__`];
}

/** An entity's own properties, with each lazy relation that is loaded in the place of TypeORM's notes on it. */
export function propertiesOf(entity: Readonly<Fields>): Fields {
  const properties = { ...entity };
  for (const key of Object.keys(properties)) {
    if (!key.startsWith("__")) continue;
    const [, note, relation] = /^__(has_|promise_)?(.+)__$/.exec(key) ?? [];
    if (relation === undefined || !isLazyRelation(entity, relation)) continue;
    if (!note) properties[relation] = properties[key];
    delete properties[key];
  }
  return properties;
}
