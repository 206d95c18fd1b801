// One page of a table of a million rows in PostgreSQL, with fieldgate, by hand and with its peers.
// Run `npm run build`, then `POSTGRES_URL=… node bench/database/run.js`.
import { existsSync } from "node:fs";
import { prepare } from "./prepare.js";

function stop(message) {
  console.error(message);
  process.exit(2);
}

if (!process.env.POSTGRES_URL) {
  stop(`POSTGRES_URL is not set. Start a PostgreSQL server, and name a user who may create databases:

  POSTGRES_URL=postgres://postgres@127.0.0.1:5432/postgres node bench/database/run.js

The benchmark makes a database of its own there, of about 300 MB, and drops it at the end.`);
}
if (!existsSync(new URL("../../dist/src/index.js", import.meta.url)))
  stop("fieldgate is not built. Run `npm run build` first.");

await prepare();
// Both come before the import: it needs what was just generated, and packages read this as they load.
process.env.NODE_ENV = "production";
await import("./main.js");
