import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import express, { type Request, type Router } from "express";
import { expressGuard } from "fieldgate/express";
import { actorFor } from "./actors.js";
import { type Report, REPORT_HEADER } from "./page/report-header.js";
import { User } from "./server-model.js";
import type { Database } from "./store.js";

const pageFile = (name: string): string => fileURLToPath(new URL(`page/${name}`, import.meta.url));

/** Headers are small, and a body can hold any number of unknown keys, of any length. */
const LONGEST_REPORT = 4000;

/** Paths alone: the values in `changes` are the stored ones, which the actor may not be allowed to see. */
function reportOn(req: Request): void {
  const collision = req.fieldgate?.collision;
  if (!collision?.ok) return;
  const report: Report = { stripped: collision.stripped, changed: collision.changes.map(({ path }) => path) };
  const text = encodeURIComponent(JSON.stringify(report));
  if (text.length <= LONGEST_REPORT) req.res?.set(REPORT_HEADER, text);
}

/** The same resource as `/users`, whose writes also say what they stripped and changed. */
function reportingUsers(database: Database): Router {
  const guard = expressGuard({
    actor: (req) => actorFor(req.get("Authorization")),
    context: () => ({ users: database.users }),
  });
  const users = guard.resource(User, database.store, {
    transaction: (work, { req }) => work().then(() => reportOn(req)),
  });
  return express.Router().use(guard.bodies({ forms: true }), users);
}

/** Serves the page at `/`, and what it needs under `/page`. The script is bundled once, now. */
export function pageRouter(database: Database): Router {
  const bundle = buildSync({
    entryPoints: [pageFile("main.ts")],
    bundle: true,
    format: "esm",
    minify: true,
    write: false,
  });
  const script = bundle.outputFiles[0]!.text;

  const router = express.Router();
  router.get("/", (_req, res) => {
    res.set("Content-Security-Policy", "default-src 'self'").sendFile("index.html", { root: pageFile("") });
  });
  router.get("/page/main.js", (_req, res) => void res.type("js").send(script));
  for (const name of ["style.css", "icon.svg"])
    router.get(`/page/${name}`, (_req, res) => res.sendFile(name, { root: pageFile("") }));
  router.use("/page/users", reportingUsers(database));
  return router;
}
