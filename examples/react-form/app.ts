import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import express, { type Express } from "express";
import { check, string } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import { actorAt, Booking } from "./model.js";

const root = fileURLToPath(new URL(".", import.meta.url));

export function createApp(): Express {
  const bundle = buildSync({
    entryPoints: [`${root}main.tsx`],
    bundle: true,
    format: "esm",
    minify: true,
    write: false,
  });

  // Only the server knows who has booked, so only the server has this check.
  const booked = new Set<string>();
  const isNew = check((email: string) => !booked.has(email), "has a booking already");
  const StoredBooking = Booking.extend({ blueprints: { email: string({ validators: [isNew] }) } });
  const guard = expressGuard({ actor: (req) => actorAt(req.url) });

  const app = express();
  app.get("/", (_req, res) => {
    res.set("Content-Security-Policy", "default-src 'self'").sendFile("index.html", { root });
  });
  app.get("/style.css", (_req, res) => res.sendFile("style.css", { root }));
  app.get("/main.js", (_req, res) => void res.type("js").send(bundle.outputFiles[0]!.text));
  const book = guard(StoredBooking, {}, ({ body }) => {
    booked.add(body.email);
    return body;
  });
  app.post("/bookings", guard.bodies(), book);
  return app;
}
