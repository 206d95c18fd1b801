// One request to a resource: admit it, and ask the store, in one transaction where there is one.
import {
  type ActorInput,
  adopt,
  after,
  type Eventually,
  type Fields,
  isRecord,
  readyStoreHooksOf,
  together,
} from "../../../src/adapter/index.js";
import { type GuardedRequest, guardedRequest, mistake } from "../guarded-request.js";
import type { HostRequest } from "../host-request.js";
import { reporting } from "../options.js";
import { notFound } from "../problem.js";
import { admit, type Decision, type Loader } from "../request/admit.js";
import { enter } from "../request/enter.js";
import type { Answer } from "../response/collide.js";
import type { Route } from "../route.js";
import type { Endpoint, Resource } from "./resource.js";
import { type Action, type CallParts, checkStore, type ResourceStore, type Transaction } from "./store.js";

/** What a request comes to. Its body has yet to be collided, and nothing has been sent. */
export interface Result extends Answer {
  readonly request: GuardedRequest;
  /** For a list whose endpoint has one. */
  readonly total?: number | undefined;
}

type Outcome = Omit<Result, "request">;

/** Runs a request against a store, which is the resource's own unless another is given. */
type Work<Call> = (store?: ResourceStore<Call>) => Eventually<Result>;

interface Task<Call> extends Decision {
  readonly hasTotal: boolean;
  readonly request: GuardedRequest;
  readonly store: ResourceStore<Call>;
  readonly id: string;
  readonly call: Call;
}

function storedRecord(request: GuardedRequest, from: "insert" | "update", record: unknown): Answer {
  if (isRecord(record)) return { body: record };
  throw mistake(request, `the store's ${from} did not give a record. Return the record as it was stored.`);
}

function totalOf<Call>({ request, store, list, call }: Task<Call>): Eventually<number> {
  // A copy, since stores are free to change what they are given.
  return after(adopt(store.count!(structuredClone(list!), call)), (count) => {
    if (Number.isSafeInteger(count) && (count as number) >= 0) return count as number;
    throw mistake(
      request,
      "the store's count did not give a whole number. Return one, not its text or a row.",
    );
  });
}

const ACTIONS: Readonly<Record<Action, <Call>(task: Task<Call>) => Eventually<Outcome>>> = {
  list(task) {
    const { request, store, list, call, hasTotal } = task;
    const asked = together<unknown>([hasTotal ? totalOf(task) : undefined, adopt(store.list(list!, call))]);
    return after(asked, ([total, records]) => {
      if (Array.isArray(records)) return { body: records, total: total as number | undefined };
      throw mistake(request, "the store's list did not give an array. Return the records of the page.");
    });
  },

  get: ({ existing }) => ({ body: existing }),

  create: ({ request, store, body, call }) =>
    after(adopt(store.insert(body as Fields, call)), (record) => storedRecord(request, "insert", record)),

  update({ request, store, id, body, existing, call }) {
    const value = body as Fields;
    // Several ORMs throw on an update that sets nothing.
    if (Object.keys(value).length === 0) {
      const shown = readyStoreHooksOf(store)?.findShown(
        request.route.operationFor("PATCH").own.definition,
        id,
      );
      return after(shown, (record) => ({ body: record ?? existing }));
    }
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
  work: Work<Call>,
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

/** A write runs in the resource's transaction, and inside that in the store's, unless it is given another store. */
function asOneUnit<Call>(
  { store, transaction }: Resource<Call>,
  route: Route,
  call: Call,
  work: Work<Call>,
): Eventually<Result> {
  const inStore: Work<Call> = (given = store) =>
    given === store && typeof store.transaction === "function"
      ? inTransaction(route, store.transaction.bind(store), call, work)
      : work(given);
  return transaction ? inTransaction(route, transaction, call, inStore) : inStore();
}

/** Serves a request at one endpoint. `callFor` makes the last argument of the store's functions. */
export function perform<Call extends object>(
  resource: Resource<Call>,
  { action, method, route, hasTotal }: Endpoint,
  host: HostRequest,
  callFor: (actor: ActorInput) => Call,
): Eventually<Result> {
  const id = host.sentParams().id as string;
  const { definition } = route.operationFor(method).own;
  // An `InputError` is caught outside the transaction, so that it rolls back.
  return enter(route, host, (actor) => {
    // One object for the whole request, since a store may keep its transaction under it.
    const call = callFor(actor);
    const tell = (parts: CallParts): Call => Object.assign(call, parts);

    const work: Work<Call> = (store = resource.store) =>
      after(guardedRequest(route, host, actor), (guarded) => {
        const ready = readyStoreHooksOf(store);
        if (store !== resource.store) ready?.serve(definition, []);
        const request = ready ? { ...guarded, loadLinked: ready.linkLoaderFor(definition) } : guarded;
        const load: Loader = (interaction) =>
          store.find(id, tell({ interaction, existing: undefined, collision: undefined }));
        const outcome = after(
          admit(request, route.existing ? load : undefined),
          (decided): Eventually<Outcome> => {
            const { problem, interaction, existing, collision } = decided;
            if (problem) return { problem };
            tell({ interaction, existing, collision });
            return ACTIONS[action]({ ...decided, request, store, id, call, hasTotal });
          },
        );
        return after(outcome, (settled) => ({ ...settled, request }));
      });

    return method === "GET" ? work() : asOneUnit(resource, route, call, work);
  });
}
