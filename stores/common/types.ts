import type { ListOperator, ListQuery } from "../../middleware/http/request/list-types.js";
import type { ActorInput, Context } from "../../src/adapter/index.js";
import type { AnyModel, Collision, Interaction } from "../../src/index.js";
import type { NativeRelations } from "../../src/where/index.js";

/** The options that every ready store takes. */
export interface ReadyStoreOptions<Key extends string, Condition> {
  /** The unique key that the URL names. By default `id`, or `_id` for Mongoose. */
  readonly id?: Key | undefined;
  /** The database's own form of each relation that is a plain function. */
  readonly relations?: NativeRelations<Condition> | undefined;
  /** A column that `remove` stamps instead of deleting. No function sees a row that has it. */
  readonly softDelete?: Key | undefined;
  /** The model that it serves outside a resource. */
  readonly model?: AnyModel | undefined;
}

/** What a guard hands on: a resource's call, `req.fieldgate`, or a resolver's fifth argument. */
export interface ReadyStoreCall {
  readonly interaction?: Interaction | undefined;
  /** Without an `interaction`, the store's `model` is read as this actor. */
  readonly actor?: ActorInput;
  readonly context?: Context;
  readonly existing?: object | undefined;
  readonly collision?: Collision | readonly Collision[] | undefined;
}

/** A list's query, and a native condition to add to it. Without a `limit` a page holds 50. */
export type ReadyStoreQuery<Condition> = Partial<ListQuery<ListOperator>> & {
  readonly where?: Condition | undefined;
};

/** A store for `guard.resource`. It is a plain object, so a function can be replaced by spreading. */
export interface ReadyStore<Row extends object, Condition, Db> {
  /** One page of the rows that exist for the actor. */
  readonly list: (query: ReadyStoreQuery<Condition> | undefined, call: ReadyStoreCall) => Promise<Row[]>;
  readonly count: (query: ReadyStoreQuery<Condition> | undefined, call: ReadyStoreCall) => Promise<number>;
  /** With a call in a read scope, only a row that exists for the actor. Otherwise any, for a guard to judge. */
  readonly find: (id: unknown, call?: ReadyStoreCall) => Promise<Row | undefined>;
  readonly insert: (value: object, call?: ReadyStoreCall) => Promise<Row>;
  /** A 409 unless the row is still as in `call.existing`. */
  readonly update: (id: unknown, value: object, call?: ReadyStoreCall) => Promise<Row>;
  readonly remove: (id: unknown, call?: ReadyStoreCall) => Promise<void>;
  /** Runs `work` as one unit, which every ready store of the same client joins. After a conflict it runs again. */
  readonly transaction: <Result>(work: () => PromiseLike<Result>) => Promise<Result>;
  /** Inside `transaction`, the ORM's own transaction, for queries of yours. Outside, the client. */
  readonly connection: () => Promise<Db>;
  readonly operators: readonly ListOperator[];
}
