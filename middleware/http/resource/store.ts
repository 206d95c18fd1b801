// A resource's store and options, with the model's and the host's types erased. Each adapter publishes its own.
import { type Awaitable, type Fields, isObject, type Report } from "../../../src/adapter/index.js";
import type { Collision, Interaction } from "../../../src/index.js";
import type { ListQuery } from "../request/list-types.js";

export type Action = "list" | "get" | "create" | "update" | "delete";

/** What the core adds to an adapter's `Call`, as each part becomes known. */
export interface CallParts {
  interaction?: Interaction | undefined;
  existing?: object | undefined;
  collision?: Collision | undefined;
}

/** `Call` is the last argument of each function, which the adapter makes. */
export interface ResourceStore<Call> {
  readonly list: (query: ListQuery, call: Call) => Awaitable<unknown>;
  readonly find: (id: string, call: Call) => Awaitable<object | null | undefined>;
  readonly insert: (value: Fields, call: Call) => Awaitable<unknown>;
  readonly update: (id: string, value: Fields, call: Call) => Awaitable<unknown>;
  readonly remove: (id: string, call: Call) => unknown;
  readonly transaction?: Transaction<Call> | undefined;
  readonly count?: ((query: ListQuery, call: Call) => Awaitable<unknown>) | undefined;
  readonly operators?: unknown;
}

export type Transaction<Call> = (
  work: (store?: ResourceStore<Call>) => Promise<void>,
  call: Call,
) => PromiseLike<unknown>;

const FUNCTIONS = ["list", "find", "insert", "update", "remove"] as const;

export function checkStore(store: unknown, report: Report): void {
  const missing = FUNCTIONS.filter((name) => !isObject(store) || typeof store[name] !== "function");
  if (missing.length > 0)
    report(`the store lacks ${missing.join(", ")}`, `Give it the functions ${FUNCTIONS.join(", ")}`);
}
