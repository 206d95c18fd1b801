import type { Request } from "express";
import type { ActorInput, Awaitable, ScopeOf } from "../../src/adapter/index.js";
import type { AnyModel, Collision, Creatable, Interaction, Updatable } from "../../src/index.js";
import type { ListOperator, ListQuery } from "../http/request/list-types.js";
import type { Action } from "../http/resource/store.js";
import type { SharedOptions } from "../http/settings.js";

/** The last argument of each function of a store. */
export interface StoreCall<Who = ActorInput> {
  readonly actor: Who;
  readonly req: Request;
  /** In the route's scope, for `whereOf`. A resource always gives it, except to `transaction`. */
  readonly interaction?: Interaction | undefined;
  /** For `update` and `remove`: the record that `find` gave. */
  readonly existing?: object | undefined;
  /** For `insert` and `update`. */
  readonly collision?: Collision | undefined;
}

/** Where a resource keeps its records. It hands them back whole; the guard strips them. */
export interface Store<
  Of extends AnyModel = AnyModel,
  Who = ActorInput,
  Operator extends ListOperator = never,
> {
  /** One page. It must leave out the records that are hidden from the actor. */
  readonly list: (query: ListQuery<Operator>, call: StoreCall<Who>) => Awaitable<readonly object[]>;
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
  /** Runs each write as one unit, as the resource's option does. That replaces it only by giving another store. */
  readonly transaction?: ResourceOptions<Of, Who>["transaction"];
  /** How many records `list` would give with no limit and no offset, for the option `total`. */
  readonly count?: ((query: ListQuery<Operator>, call: StoreCall<Who>) => Awaitable<number>) | undefined;
  /** The operators that `list` handles besides the usual ones. */
  readonly operators?: readonly Operator[] | undefined;
}

/** The options of `guard.resource`. */
export interface ResourceOptions<
  Of extends AnyModel = AnyModel,
  Who = ActorInput,
> extends SharedOptions<Request> {
  /**
   * Runs the load, the collide and the write of a request in one transaction. Give `work` the store to use
   * inside it, if that is another. The response waits for the promise that this returns.
   *
   * @example transaction: (work) => db.transaction((tx) => work(storeOn(tx)))
   */
  readonly transaction?:
    | ((
        work: (store?: Omit<Store<Of, Who>, "operators">) => Promise<void>,
        call: StoreCall<Who>,
      ) => PromiseLike<unknown>)
    | undefined;
  /** Sends the store's `count` with a list, as `X-Total-Count`. */
  readonly total?: boolean | undefined;
  /** The model's own scopes, for the actions that are not to use the built-in ones. */
  readonly scopes?: { readonly [Name in Action]?: ScopeOf<Of> | readonly ScopeOf<Of>[] } | undefined;
}
