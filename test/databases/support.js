import express from "express";
import {
  allow,
  boolean,
  choice,
  collection,
  container,
  date,
  day,
  dictionary,
  matches,
  model,
  number,
  only,
  ownedBy,
  string,
} from "fieldgate";
import { expressGuard } from "fieldgate/express";

export const guard = expressGuard({ actor: (req) => JSON.parse(req.get("X-Actor") ?? "null") });

/** The header that signs a request in. */
export const as = (id, more) => ({ "X-Actor": JSON.stringify({ id, ...more }) });

/** Anyone reads the live things. Their owners, and staff, read and write them all. */
export function thingModel({ orm }, more = {}) {
  const readOnly = { policies: [allow("*", "read")] };
  return model({
    name: "Thing",
    roles: ["staff"],
    relations: { owner: ownedBy("ownerId"), live: matches({ status: "live" }) },
    policies: [
      only(["live", "owner", "staff"], "read"),
      allow("*", "read"),
      allow("authenticated", "create"),
      allow(["owner", "staff"]),
    ],
    blueprints: {
      id: number({ ...readOnly, storedAs: orm === "mongoose" ? "_id" : "id" }),
      ownerId: string({ fixed: ({ actor }) => actor.id }),
      handle: string({ storedAs: "slug" }),
      title: string({ nullable: true }),
      status: choice(["draft", "live"], { default: "draft" }),
      level: number({ nullable: true }),
      flag: boolean({ nullable: true }),
      at: date({ nullable: true }),
      day: day({ nullable: true }),
      meta: container({ note: string(), rank: number(), votes: dictionary(number()) }, { nullable: true }),
      tags: collection(string()),
      projectId: number({ nullable: true }),
    },
  }).extend(more);
}

/** An app with a resource at /things. It notes the errors that become a 500. */
export function appFor(Model, store, options) {
  const errors = [];
  const app = express().use("/things", express.json(), guard.resource(Model, store, options));
  app.use((error, _req, res, _next) => {
    errors.push(error);
    res.status(500).json({ failed: String(error) });
  });
  return Object.assign(app, { errors });
}
