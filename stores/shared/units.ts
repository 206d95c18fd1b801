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

export class Units<Db> {
  readonly #places: Places;
  readonly #turns = new Turns();

  private constructor(private readonly database: Database<Db>) {
    this.#places = new Places(Math.max(database.spareConnections, 1));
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

  /** Runs `work` in the running unit, or in a new one. `isRepeatable` work loads anew, so a `Conflict` may pass. */
  async run<Result>(work: (unit: Unit<Db>) => PromiseLike<Result>, isRepeatable: boolean): Promise<Result> {
    if (this.current) return work(this.current);
    for (let attempt = 1; ; attempt++) {
      const unit = new Unit(this.database, this.#places, this.#turns);
      try {
        return await this.#attempt(unit, work);
      } catch (error) {
        const isTransient = this.database.isTransient(error);
        if (!isTransient && !(isRepeatable && error instanceof Conflict)) throw error;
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
    let result: Result;
    try {
      result = await running.run(new Map(running.getStore()).set(this.database.client, unit), async () =>
        work(unit),
      );
      if (unit.abortedBy) throw unit.abortedBy;
    } catch (error) {
      await unit.end(false);
      throw error;
    }
    await unit.end(true);
    return result;
  }
}
