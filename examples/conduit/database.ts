import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { createClient } from "@libsql/client";
import { drizzle } from "drizzle-orm/libsql";
import * as schema from "./tables.js";

const file = process.env.DATABASE_FILE;
const client = createClient({
  url: (file ? pathToFileURL(file) : new URL("conduit.db", import.meta.url)).href,
});
await client.executeMultiple(readFileSync(new URL("tables.sql", import.meta.url), "utf8"));

export const db = drizzle(client, { schema });

/** What a `Profile` needs loaded. */
export const withFollowers = { with: { followers: {} } };
