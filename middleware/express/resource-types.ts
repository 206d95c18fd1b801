import type { Request } from "express";
import type { ActorInput, Awaitable, ScopeOf } from "../../src/adapter/index.js";
import type { AnyModel, Creatable, Updatable } from "../../src/index.js";
import type { ListQuery } from "../http/request/list-types.js";
import type { Action } from "../http/resource/store.js";

/** The last argument of each function of a store. */
export interface StoreCall<Who = ActorInput> {
  readonly actor: Who;
  readonly req: Request;
}

/** Where a resource keeps its records. It hands them back whole; the guard strips them. */
export interface Store<Of extends AnyModel = AnyModel, Who = ActorInput> {
  /** One page. It must leave out the records that are hidden from the actor. */
  readonly list: (query: ListQuery, call: StoreCall<Who>) => Awaitable<readonly object[]>;
  readonly find: (id: string, call: StoreCall<Who>) => Awaitable<object | null | undefined>;
  /** Gives the record as it was stored. */
  readonly insert: (value: Creatable<Of>, call: StoreCall<Who>) => Awaitable<object | null | undefined>;
  /** Gives the new record, or nothing to have it found again. It is not called where nothing changes. */
  readonly update: (
    id: string,
    value: Updatable<Of>,
    call: StoreCall<Who>,
  ) => Awaitable<object | null | undefined | void>;
  readonly remove: (id: string, call: StoreCall<Who>) => unknown;
}

/** The options of `guard.resource`. */
export interface ResourceOptions<Of extends AnyModel = AnyModel, Who = ActorInput> {
  /**
   * Runs the load, the collide and the write of a request in one transaction. Give `work` the store to use
   * inside it, if that is another. The response waits for the promise that this returns.
   *
   * @example transaction: (work) => db.transaction((tx) => work(storeOn(tx)))
   */
  readonly transaction?:
    | ((work: (store?: Store<Of, Who>) => Promise<void>, call: StoreCall<Who>) => PromiseLike<unknown>)
    | undefined;
  /** The model's own scopes, for the actions that are not to use the built-in ones. */
  readonly scopes?: { readonly [Name in Action]?: ScopeOf<Of> | readonly ScopeOf<Of>[] } | undefined;
  readonly unauthorized?: "strip" | "reject" | undefined;
}
