// What a resource asks of its store, once a request is admitted.
import type { Report } from "../../src/definition/definition-error.js";
import { after, type Eventually } from "../../src/support/eventually.js";
import { type Fields, isObject, isRecord } from "../../src/support/values.js";
import { notFound, type Problem } from "./problem.js";
import type { Action, ResourceOptions, Store, StoreCall } from "./resource-types.js";
import { mistake } from "./response/collide.js";
import type { Route } from "./route.js";
import { reporting } from "./setup.js";
import { adopt, type Visit } from "./visit.js";

/** What a request comes to. Nothing has been sent yet. */
export interface Result {
  readonly visit: Visit;
  readonly problem?: Problem;
  readonly body?: object | undefined;
}

const FUNCTIONS = ["list", "find", "insert", "update", "remove"] as const;

export function checkStore(store: unknown, report: Report): void {
  const missing = FUNCTIONS.filter((name) => !isObject(store) || typeof store[name] !== "function");
  if (missing.length > 0)
    report(`the store lacks ${missing.join(", ")}`, `Give it the functions ${FUNCTIONS.join(", ")}`);
}

function recordFrom(visit: Visit, name: keyof Store, record: unknown): Result {
  if (isRecord(record)) return { visit, body: record };
  throw mistake(visit, `the store's ${name} did not give a record. Return the record as it was stored.`);
}

export const ACTIONS: Readonly<
  Record<Action, (visit: Visit, store: Store, id: string, call: StoreCall) => Eventually<Result>>
> = {
  list: (visit, store, _id, call) =>
    after(adopt(store.list(visit.req.fieldgate.list!, call)), (records) => {
      if (Array.isArray(records)) return { visit, body: records };
      throw mistake(visit, "the store's list did not give an array. Return the records of the page.");
    }),

  get: (visit) => ({ visit, body: visit.req.fieldgate.existing }),

  create: (visit, store, _id, call) =>
    after(adopt(store.insert(visit.req.body as Fields, call)), (record) =>
      recordFrom(visit, "insert", record),
    ),

  update(visit, store, id, call) {
    const value = visit.req.body as Fields;
    // Several ORMs throw on an update that sets nothing.
    if (Object.keys(value).length === 0) return { visit, body: visit.req.fieldgate.existing };
    const updated = after(
      adopt(store.update(id, value, call)),
      (record) => record ?? adopt(store.find(id, call)),
    );
    return after(updated, (record) =>
      record == null ? { visit, problem: notFound() } : recordFrom(visit, "update", record),
    );
  },

  delete: (visit, store, id, call) => after(adopt(store.remove(id, call)), () => ({ visit })),
};

/** The result of `work`, once the transaction has committed. Where it retries, the last run counts. */
export async function inTransaction(
  { name }: Route,
  transaction: NonNullable<ResourceOptions["transaction"]>,
  call: StoreCall,
  work: (store: Store | undefined) => Eventually<Result>,
): Promise<Result> {
  let result: Result | undefined;
  await transaction(async (store) => {
    result = undefined;
    if (store !== undefined) reporting(`${name}, in its transaction`, (report) => checkStore(store, report));
    result = await work(store);
  }, call);
  if (result) return result;
  throw new Error(
    `${name}: the transaction ended before its work did. Await work(), and let its errors through.`,
  );
}
