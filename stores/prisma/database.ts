// The part of a Prisma client that the store uses.
import { type Fields, isObject } from "../../src/adapter/index.js";
import { causesOf } from "../common/errors.js";
import type { Database } from "../common/orm.js";
import { isTransientSqlError, type SqlError } from "../common/sql-errors.js";
import type { PrismaModel, PrismaSchema } from "./schema.js";

export interface Queries {
  findMany(args: Fields): PromiseLike<Fields[]>;
  findFirst(args: Fields): PromiseLike<Fields | null>;
  count(args: Fields): PromiseLike<number>;
  create(args: Fields): PromiseLike<Fields>;
  update(args: Fields): PromiseLike<Fields>;
  delete(args: Fields): PromiseLike<Fields>;
}

export interface Client {
  $transaction(run: (tx: Client) => Promise<void>, options: Fields): PromiseLike<unknown>;
  $queryRawUnsafe(text: string, ...values: unknown[]): PromiseLike<unknown>;
}

export function queriesOf(client: Client, { name }: PrismaModel): Queries {
  return (client as unknown as Record<string, Queries>)[name[0]!.toLowerCase() + name.slice(1)]!;
}

/** A setting that the client or its driver adapter was made with. */
export function settingOf(client: Client, ...path: readonly string[]): unknown {
  return path.reduce<unknown>(
    (holder, key) => (isObject(holder) ? holder[key] : undefined),
    (client as unknown as Fields)._engineConfig,
  );
}

/** What the driver said, as Prisma passes it on. Prisma's own message quotes the app's source, and is left out. */
export function driverErrorIn(error: unknown): SqlError & { readonly constraint: Fields } {
  const [first] = causesOf(error).filter((each) => !("issues" in each));
  const adapterError = isObject(first?.meta) ? first.meta.driverAdapterError : first;
  const cause = isObject(adapterError) && isObject(adapterError.cause) ? adapterError.cause : {};
  return {
    codes: [first?.code, cause.originalCode].filter((code) => typeof code === "string"),
    message: typeof cause.originalMessage === "string" ? cause.originalMessage : "",
    constraint: isObject(cause.constraint) ? cause.constraint : {},
  };
}

/** Prisma's own limits, 2 and 5 seconds, would end a write that only waits for a lock. */
const PATIENCE_MS = 30_000;

function poolSizeOf(client: Client, { provider }: PrismaSchema): number {
  const adapter = (...path: string[]): unknown => settingOf(client, "adapter", ...path);
  return provider === "sqlite"
    ? 1
    : Number(adapter("externalPool", "options", "max") ?? adapter("config", "max") ?? 10);
}

export function databaseOf(client: Client, schema: PrismaSchema): Database<Client> {
  // The client of a transaction has no `$connect`. That transaction is the app's to commit.
  const isTransaction = typeof (client as unknown as Fields).$connect !== "function";
  const patience = (name: string): number =>
    Math.max(PATIENCE_MS, Number(settingOf(client, "transactionOptions", name) ?? 0));
  const options = {
    maxWait: patience("maxWait"),
    timeout: patience("timeout"),
    // By default MySQL would read the locked row as it was when the transaction began.
    ...(schema.provider === "mysql" && { isolationLevel: "ReadCommitted" }),
  };
  return {
    client,
    // An extended client shares the engine of the one that it was made from.
    pool: isTransaction ? client : (settingOf(client) as object),
    judgesOnly: "before the commit",
    spareConnections: poolSizeOf(client, schema) - 1,
    transaction: isTransaction ? undefined : (run) => client.$transaction(run, options),
    abortsOnError: schema.provider !== "sqlite" && schema.provider !== "mysql",
    isTooLarge(error) {
      const { codes, message } = driverErrorIn(error);
      return codes.includes("P2029") || /too many SQL variables|Expression tree is too large/.test(message);
    },
    isTransient(error) {
      const found = driverErrorIn(error);
      return !isTransaction && (found.codes.includes("P2034") || isTransientSqlError(found));
    },
  };
}
