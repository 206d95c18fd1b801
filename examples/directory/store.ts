import { pathToFileURL } from "node:url";
import { createClient } from "@libsql/client";
import { eq } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql";
import { drizzleStore } from "fieldgate/drizzle";
import type { ListQuery } from "fieldgate/express";
import type { Person } from "./actors.js";
import { SEED } from "./seed.js";
import { User } from "./server-model.js";
import { CREATE_USERS, userRelations, users as table } from "./table.js";

/** The record as a guard loaded it. A write is refused if the row has changed since. */
type Loaded = { readonly existing?: object | undefined };

/** Opens a SQLite file. A new one gets its table and a few people. */
export async function openDatabase(file: string) {
  const client = createClient({ url: pathToFileURL(file).href });
  const db = drizzle(client, { schema: { users: table, userRelations } });
  await db.run("pragma journal_mode = wal");
  await db.run(CREATE_USERS);
  if ((await db.$count(table)) === 0) await db.insert(table).values(SEED);

  // All that the REST routes need. Who may see which row, it takes from the model.
  const store = drizzleStore(db, table, { model: User, with: { manager: true } });

  // What resolvers and the model's checks find in their context.
  const users = {
    find: (id: string) => store.find(id),
    list: (query: ListQuery, { actor }: { actor: Person | null }) => store.list(query, { actor }),
    insert: (value: object) => store.insert(value),
    update: (id: string, value: object, { existing }: Loaded) => store.update(id, value, { existing }),
    remove: (id: string, { existing }: Loaded) => store.remove(id, { existing }),
    has: async (id: string) => (await store.find(id)) !== undefined,
    async idByEmail(email: string) {
      const connection = await store.connection();
      return (await connection.query.users.findFirst({ where: eq(table.email, email) }))?.id;
    },
  };
  return { store, users, transaction: store.transaction, close: () => client.close() };
}

export type Database = Awaited<ReturnType<typeof openDatabase>>;
