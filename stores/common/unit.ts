// One attempt at a write. Its transaction opens when it is first needed, so that hooks before that hold nothing.
import { abandonable } from "../../src/adapter/index.js";
import type { Database } from "./orm.js";
import type { Places, Release, Turns } from "./queues.js";

interface OpenTransaction<Db> {
  readonly db: Db;
  /** Commits, or rolls back. */
  end(succeeded: boolean): Promise<void>;
}

const ROLL_BACK = new Error("The write failed, and its transaction is rolled back.");

/** ORMs take a callback, and this one lasts until `end` is called. */
function begin<Db>(transaction: NonNullable<Database<Db>["transaction"]>): Promise<OpenTransaction<Db>> {
  return new Promise((opened, failed) => {
    const run = (db: Db): Promise<void> =>
      new Promise((commit, rollBack) => {
        const end = async (succeeded: boolean): Promise<void> => {
          if (succeeded) commit();
          else rollBack(ROLL_BACK);
          // The error that caused a rollback is the one to report.
          await (succeeded ? ended : ended.catch(() => {}));
        };
        opened({ db, end });
      });
    const ended = Promise.resolve().then(() => transaction(run));
    ended.catch(failed);
  });
}

export class Unit<Db> {
  /** The records that were loaded under a lock that this unit still holds. */
  readonly locked = new Set<object>();
  hasEnded = false;
  /** Once it has written outside any transaction, running it again would write twice. */
  canRetry = true;
  /** What undid its transaction. The work may have caught it, as graphql does, and must not pass for committed. */
  abortedBy: unknown;
  /** Work that joined it and has not ended. It may not have been awaited. */
  readonly joined = new Set<Promise<unknown>>();
  #opening: Promise<OpenTransaction<Db>> | undefined;
  #turn: Promise<Release> | undefined;
  #place: Release | undefined;

  constructor(
    private readonly database: Database<Db>,
    private readonly places: Places,
    private readonly turns: Turns,
  ) {}

  /** Waits for other writes of the same key. Only the first key counts, so that no two units wait for each other. */
  async takeTurn(key: string): Promise<void> {
    if (!this.hasEnded) await (this.#turn ??= this.turns.take(key));
  }

  /** The transaction, which this opens if need be. */
  async open(): Promise<Db> {
    const { transaction, client } = this.database;
    if (!transaction || this.hasEnded) return client;
    this.#opening ??= abandonable(
      this.places.take().then((release) => {
        this.#place = release;
        return begin(transaction);
      }),
    );
    return (await this.#opening).db;
  }

  /** The transaction if it is open, and else the client. */
  async reader(): Promise<Db> {
    return this.#opening ? this.open() : this.database.client;
  }

  async end(succeeded: boolean): Promise<void> {
    this.hasEnded = true;
    try {
      const open = await (succeeded ? this.#opening : this.#opening?.catch(() => undefined));
      await open?.end(succeeded);
    } finally {
      this.#place?.();
      void this.#turn?.then((release) => release());
    }
  }
}
