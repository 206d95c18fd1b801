import { randomBytes } from "node:crypto";
import pg from "pg";

/** Runs `work` with a pool on a new database, which is dropped afterwards, on Ctrl-C too. */
export async function withScratchDatabase(serverUrl, work) {
  const name = `fieldgate_bench_${randomBytes(4).toString("hex")}`;
  const server = new pg.Client({ connectionString: serverUrl });
  await server.connect();
  await server.query(`create database ${name}`);

  const url = new URL(serverUrl);
  url.pathname = name;
  const pool = new pg.Pool({
    connectionString: url.href,
    // One connection for the whole run, so that the same process of the server answers every contender.
    max: 1,
    idleTimeoutMillis: 0,
    // Prisma sends a moment with no zone.
    options: "-c timezone=UTC",
  });
  const interrupted = new Promise((resolve) => process.once("SIGINT", resolve)).then(() => {
    process.exitCode = 130;
  });
  try {
    await Promise.race([work(pool), interrupted]);
  } finally {
    await pool.end();
    await server.query(`drop database ${name} with (force)`);
    await server.end();
  }
}
