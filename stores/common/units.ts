// Runs writes as units, and runs them again after a conflict.
import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as pause } from "node:timers/promises";
import { Conflict } from "./errors.js";
import type { Database } from "./orm.js";
import { Places, Turns } from "./queues.js";
import { Unit } from "./unit.js";

const MOST_ATTEMPTS = 8;

/** Longer each time, and by chance, so that two processes do not keep meeting. */
function backOff(attempt: number): Promise<void> {
  return pause(2 ** attempt * (1 + 2 * Math.random()));
}

/** The running unit of each client. A replaced function and a hook find it here, whatever they are passed. */
const running = new AsyncLocalStorage<ReadonlyMap<object, unknown>>();

const byClient = new WeakMap<object, unknown>();
const byPool = new WeakMap<object, { readonly places: Places; readonly turns: Turns }>();

export class Units<Db> {
  readonly #queues: { readonly places: Places; readonly turns: Turns };

  private constructor(private readonly database: Database<Db>) {
    const { pool, spareConnections } = database;
    if (!byPool.has(pool))
      byPool.set(pool, { places: new Places(Math.max(spareConnections, 1)), turns: new Turns() });
    this.#queues = byPool.get(pool)!;
  }

  static of<Db>(database: Database<Db>): Units<Db> {
    if (!byClient.has(database.client)) byClient.set(database.client, new Units(database));
    return byClient.get(database.client) as Units<Db>;
  }

  /** Rows are locked as they are loaded only where hooks can still query beside the transaction. */
  get locksRows(): boolean {
    return !!this.database.transaction && this.database.spareConnections > 0;
  }

  get current(): Unit<Db> | undefined {
    const unit = running.getStore()?.get(this.database.client) as Unit<Db> | undefined;
    return unit?.hasEnded ? undefined : unit;
  }

  /** Runs `work` in the running unit, or in a new one. Work that `loadsAnew` may get past a `Conflict`. */
  async run<Result>(work: (unit: Unit<Db>) => PromiseLike<Result>, loadsAnew: boolean): Promise<Result> {
    const { current } = this;
    if (current) {
      const joined = Promise.resolve(work(current));
      current.joined.add(joined);
      return joined.finally(() => current.joined.delete(joined));
    }
    for (let attempt = 1; ; attempt++) {
      const unit = new Unit(this.database, this.#queues.places, this.#queues.turns);
      try {
        return await this.#attempt(unit, work);
      } catch (error) {
        const isTransient = this.database.isTransient(error);
        if (!isTransient && !(loadsAnew && error instanceof Conflict)) throw error;
        if (attempt === MOST_ATTEMPTS || !unit.canRetry) throw isTransient ? new Conflict(error) : error;
      }
      await backOff(attempt);
    }
  }

  /** Runs a read: in the running unit, or else on the client, again for as long as that is busy. */
  async read<Result>(query: (db: Db) => Promise<Result>): Promise<Result> {
    if (this.current) return query(await this.current.reader());
    for (let attempt = 1; ; attempt++) {
      try {
        return await query(this.database.client);
      } catch (error) {
        if (attempt === MOST_ATTEMPTS || !this.database.isTransient(error)) throw error;
      }
      await backOff(attempt);
    }
  }

  async #attempt<Result>(unit: Unit<Db>, work: (unit: Unit<Db>) => PromiseLike<Result>): Promise<Result> {
    if (this.database.spareConnections === 0) await unit.takeTurn("");
    const units = new Map(running.getStore()).set(this.database.client, unit);
    const [outcome] = await Promise.allSettled([running.run(units, async () => work(unit))]);
    while (unit.joined.size > 0) await Promise.allSettled(unit.joined);

    await unit.end(outcome.status === "fulfilled" && !unit.abortedBy);
    if (outcome.status === "rejected") throw outcome.reason;
    if (unit.abortedBy) throw unit.abortedBy;
    return outcome.value;
  }
}
