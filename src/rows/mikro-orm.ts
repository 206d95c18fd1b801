// MikroORM wraps a to-many relation in a `Collection`, and a to-one relation or a lazy column in a `Ref`. Nothing
// here loads anything.
import { type Fields, isObject } from "../support/values.js";

interface Loadable extends Fields {
  isInitialized(): boolean;
}

interface Wrapper extends Loadable {
  /** What a `Ref` holds, or a `Collection` itself. */
  readonly $: unknown;
  getItems(): unknown[];
}

interface Entity extends Fields {
  readonly __helper?: { readonly __loadedProperties?: ReadonlySet<string> };
  readonly __meta?: {
    readonly primaryKeys?: readonly string[];
    readonly properties?: Readonly<Record<string, { readonly lazy?: boolean }>>;
  };
}

function isLoadable(value: unknown): value is Loadable {
  return isObject(value) && typeof value.isInitialized === "function";
}

export function isWrapper(value: unknown): value is Wrapper {
  return isLoadable(value) && "$" in value;
}

/** What a wrapper holds: undefined for a list or a column that is not loaded, and an entity in any case. */
export function heldBy(wrapper: Wrapper): unknown {
  if (wrapper.$ !== wrapper) return wrapper.$;
  return wrapper.isInitialized() ? wrapper.getItems() : undefined;
}

/** False for a wrapper that is not loaded, and for an entity of which only the primary key is known. */
export function isLoaded(value: Fields): boolean {
  const state = isWrapper(value) ? value : value.__helper;
  return !isLoadable(state) || state.isInitialized();
}

/** Undefined for what is no entity, and for an entity with a composite key. */
export function primaryKeyOf(entity: Entity): unknown {
  const keys = isLoadable(entity.__helper) ? entity.__meta?.primaryKeys : undefined;
  return keys?.length === 1 ? entity[keys[0]!] : undefined;
}

/** Whether an entity has a `lazy` column at a key, and that has not been populated. */
export function lacksLazyColumn(entity: Entity, key: string): boolean {
  const isLazy = entity.__meta?.properties?.[key]?.lazy === true;
  return isLazy && entity[key] === undefined && !entity.__helper?.__loadedProperties?.has(key);
}
