import { pathToFileURL } from "node:url";
import { createClient, type ResultSet } from "@libsql/client";
import { and, asc, desc, eq, getTableColumns, gt, gte, inArray, lt, lte, ne, or, sql } from "drizzle-orm";
import type { SQL, SQLWrapper } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql";
import { alias, type BaseSQLiteDatabase } from "drizzle-orm/sqlite-core";
import type { Creatable, Updatable } from "fieldgate";
import type { ListQuery } from "fieldgate/express";
import type { Person } from "./actors.js";
import { SEED } from "./seed.js";
import type { User } from "./server-model.js";
import { CREATE_USERS, users } from "./table.js";

const managers = alias(users, "managers");
const columns: Record<string, SQLWrapper> = getTableColumns(users);
const COMPARISONS = { eq, ne, gt, gte, lt, lte };

/** A column, or a value inside a JSON column. The guard has checked that the actor may query the path. */
function columnAt([name, ...inside]: readonly [string, ...string[]]): SQLWrapper {
  const column = columns[name];
  if (!column) throw new Error(`The table has no column "${name}".`);
  return inside.length === 0 ? column : sql`json_extract(${column}, ${`$.${inside.join(".")}`})`;
}

function conditionFor({ path, op, value }: ListQuery["filter"][number]): SQL {
  return op === "in" ? inArray(columnAt(path), value) : COMPARISONS[op](columnAt(path), value);
}

/** The model's `only`, as SQL. If the two ever disagree, the guard fails the request rather than leak. */
function visibleTo(actor: Person | null): SQL | undefined {
  if (actor?.roles.some((role) => role === "support" || role === "admin")) return undefined;
  return or(eq(users.listed, true), actor ? eq(users.id, actor.id) : undefined);
}

/** The store, on the database or on one of its transactions. */
function storeOn(db: BaseSQLiteDatabase<"async", ResultSet>) {
  const select = () =>
    db
      .select({ ...getTableColumns(users), manager: managers })
      .from(users)
      .leftJoin(managers, eq(users.managerId, managers.id));
  const find = (id: string) => select().where(eq(users.id, id)).get();

  return {
    find,

    async list({ filter, sort, limit, offset }: ListQuery, { actor }: { actor: Person | null }) {
      const order = sort.map(({ path, direction }) => ({ asc, desc })[direction](columnAt(path)));
      // The id breaks ties, so that pages never overlap.
      return select()
        .where(and(visibleTo(actor), ...filter.map(conditionFor)))
        .orderBy(...order, users.id)
        .limit(limit)
        .offset(offset);
    },

    async insert(value: Creatable<typeof User>) {
      await db.insert(users).values(value);
      return find(value.id);
    },

    async update(id: string, value: Updatable<typeof User>) {
      if (Object.keys(value).length > 0) await db.update(users).set(value).where(eq(users.id, id));
      return find(id);
    },

    async remove(id: string) {
      await db.delete(users).where(eq(users.id, id));
    },

    async idByEmail(email: string) {
      return (await db.select({ id: users.id }).from(users).where(eq(users.email, email)).get())?.id;
    },

    async has(id: string) {
      return (await db.$count(users, eq(users.id, id))) > 0;
    },
  };
}

export type UserStore = ReturnType<typeof storeOn>;

export interface Database {
  /** For reading. Write inside `transaction`. */
  readonly users: UserStore;
  readonly transaction: <Result>(work: (users: UserStore) => Promise<Result>) => Promise<Result>;
  readonly close: () => void;
}

/** Opens a SQLite file. A new one gets its table and a few people. */
export async function openDatabase(file: string): Promise<Database> {
  const client = createClient({ url: pathToFileURL(file).href });
  const db = drizzle(client);
  await db.run("pragma journal_mode = wal");
  await db.run(CREATE_USERS);
  if ((await db.$count(users)) === 0) await db.insert(users).values(SEED);

  // SQLite has one writer at a time, and refuses a second, so transactions take turns here.
  let lastTurn: Promise<unknown> = Promise.resolve();
  return {
    users: storeOn(db),
    transaction(work) {
      const turn = lastTurn.then(() => db.transaction((tx) => work(storeOn(tx))));
      lastTurn = turn.catch(() => {});
      return turn;
    },
    close: () => client.close(),
  };
}
