import { cpus } from "node:os";
import { checkPages } from "./check.js";
import { drizzleCondition, drizzleContenders } from "./contenders/drizzle.js";
import { pgContenders, sqlCondition } from "./contenders/pg.js";
import { caslCondition, connectPrisma, prismaCondition, prismaContenders } from "./contenders/prisma.js";
import { zenstackContenders } from "./contenders/zenstack.js";
import { explain } from "./explain.js";
import { whereOf } from "./fieldgate.js";
import { PAGE_SIZE, reading } from "./policy.js";
import { withScratchDatabase } from "./scratch-database.js";
import { actors, fillTable, ROWS } from "./table.js";
import { compareInTurns } from "./turns.js";

const EXPLAINED = ["pg by hand", "sqlWhere", "drizzleWhere", "drizzleStore", "prismaWhere", "prismaStore"];

await withScratchDatabase(process.env.POSTGRES_URL, async (pool) => {
  const [{ server_version: version }] = (await pool.query("show server_version")).rows;
  console.log(`Node ${process.version}, PostgreSQL ${version}, ${cpus().length} × ${cpus()[0].model}`);
  await fillTable(pool);

  const prisma = connectPrisma(pool);
  const groups = {
    pg: pgContenders(pool),
    Drizzle: drizzleContenders(pool),
    Prisma: { ...prismaContenders(prisma), ...zenstackContenders(pool) },
  };
  const all = Object.assign({}, ...Object.values(groups));
  await checkPages(all);
  console.log(
    `All give the same ${PAGE_SIZE} of ${ROWS.toLocaleString("en")} posts to ${actors.length} actors.`,
  );

  for (const name of EXPLAINED) await explain(pool, name, all[name]);

  for (const [name, jobs] of Object.entries(groups)) {
    // The same job twice shows how far from 1 the noise alone puts a ratio.
    const [[first, byHand]] = Object.entries(jobs);
    const withControl = { ...jobs, [`${first}, again`]: byHand };
    await compareInTurns(`A page with ${name}`, withControl, { rounds: 300, calls: 10 });
  }

  await compareInTurns(
    "Making the condition, with its interaction or ability",
    {
      whereOf: (actor) => whereOf(reading(actor)),
      sqlWhere: sqlCondition,
      drizzleWhere: drizzleCondition,
      prismaWhere: (actor) => prismaCondition(actor, prisma),
      CASL: caslCondition,
    },
    { rounds: 100, calls: 500 },
  );
});
