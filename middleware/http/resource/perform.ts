// One request to a resource: admit it, and ask the store, in one transaction where there is one.
import {
  type ActorInput,
  adopt,
  after,
  type Eventually,
  type Fields,
  isRecord,
} from "../../../src/adapter/index.js";
import { type GuardedRequest, guardedRequest, mistake } from "../guarded-request.js";
import type { HostRequest } from "../host-request.js";
import { reporting } from "../options.js";
import { notFound } from "../problem.js";
import { admit, type Decision } from "../request/admit.js";
import type { Answer } from "../response/collide.js";
import type { Route } from "../route.js";
import type { Endpoint, Resource } from "./resource.js";
import { type Action, checkStore, type ResourceStore, type Transaction } from "./store.js";

/** What a request comes to. Its body has yet to be collided, and nothing has been sent. */
export interface Result extends Answer {
  readonly request: GuardedRequest;
}

interface Task<Call> extends Decision {
  readonly request: GuardedRequest;
  readonly store: ResourceStore<Call>;
  readonly id: string;
  readonly call: Call;
}

function storedRecord(request: GuardedRequest, from: "insert" | "update", record: unknown): Answer {
  if (isRecord(record)) return { body: record };
  throw mistake(request, `the store's ${from} did not give a record. Return the record as it was stored.`);
}

const ACTIONS: Readonly<Record<Action, <Call>(task: Task<Call>) => Eventually<Answer>>> = {
  list: ({ request, store, list, call }) =>
    after(adopt(store.list(list!, call)), (records) => {
      if (Array.isArray(records)) return { body: records };
      throw mistake(request, "the store's list did not give an array. Return the records of the page.");
    }),

  get: ({ existing }) => ({ body: existing }),

  create: ({ request, store, body, call }) =>
    after(adopt(store.insert(body as Fields, call)), (record) => storedRecord(request, "insert", record)),

  update({ request, store, id, body, existing, call }) {
    const value = body as Fields;
    // Several ORMs throw on an update that sets nothing.
    if (Object.keys(value).length === 0) return { body: existing };
    const updated = after(
      adopt(store.update(id, value, call)),
      (record) => record ?? adopt(store.find(id, call)),
    );
    return after(updated, (record) =>
      record == null ? { problem: notFound() } : storedRecord(request, "update", record),
    );
  },

  delete: ({ store, id, call }) => after(adopt(store.remove(id, call)), () => ({})),
};

/** The result of `work`, once the transaction has committed. Where it retries, the last run counts. */
async function inTransaction<Call>(
  { name }: Route,
  transaction: Transaction<Call>,
  call: Call,
  work: (store: ResourceStore<Call> | undefined) => Eventually<Result>,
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

/** Serves a request at one endpoint. `callFor` makes the last argument of the store's functions. */
export function perform<Call>(
  { store: ownStore, transaction }: Resource<Call>,
  { action, method, route }: Endpoint,
  host: HostRequest,
  callFor: (actor: ActorInput) => Call,
): Eventually<Result> {
  const id = host.sentParams().id as string;
  return after(adopt(host.actor()), (actor) => {
    const call = callFor(actor);
    const work = (store = ownStore): Eventually<Result> =>
      after(guardedRequest(route, host, actor), (request) => {
        const decision = admit(request, route.hasExisting ? () => store.find(id, call) : undefined);
        const answer = after(decision, (decided) =>
          decided.problem ? decided : ACTIONS[action]({ ...decided, request, store, id, call }),
        );
        return after(answer, ({ problem, body }) => ({ request, problem, body }));
      });
    return transaction && method !== "GET" ? inTransaction(route, transaction, call, work) : work();
  });
}
