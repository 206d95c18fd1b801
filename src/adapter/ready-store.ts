// What a resource and a ready store tell each other, besides what every store is told.
import type { LinkLoader } from "../collide/terms.js";
import type { Definition } from "../model/definition.js";

export interface ReadyStoreHooks {
  /** The store is to serve this model, and to read it in each of these sets of scopes. Throws if it cannot. */
  serve(definition: Definition, readScopes: readonly (readonly string[])[]): void;
  /** The record for the response to an update that changes nothing. */
  findShown(definition: Definition, id: string): Promise<object | undefined>;
  /** Undefined if no write of the model needs one. */
  linkLoaderFor(definition: Definition): LinkLoader | undefined;
}

/** An ordinary property, so that a store which is made by spreading keeps it. */
export const READY_STORE: unique symbol = /* @__PURE__ */ Symbol("fieldgate.readyStore");

export function readyStoreHooksOf(store: object): ReadyStoreHooks | undefined {
  return (store as { [READY_STORE]?: ReadyStoreHooks })[READY_STORE];
}
