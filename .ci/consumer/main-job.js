import assert from "node:assert/strict";
import { once } from "node:events";
import express from "express";
import { expressGuard } from "fieldgate/express";
import { graphqlGuard, toTypeDefs } from "fieldgate/graphql";
import { buildSchema, graphql } from "graphql";
import { User } from "./models.js";

const actors = { owner: { id: "u1" }, support: { id: "u2", roles: ["support"] } };
const guard = expressGuard({ actor: (req) => actors[req.get("Authorization")] });
let row;

const app = express().use(guard.bodies());
app.post("/users", guard(User), (req, res) => {
  row = { ...req.body, id: "u1", phone: "5550100199", passwordHash: "secret" };
  res.status(201).json(row);
});
app.get("/users/u1", guard(User), (req, res) => res.json(row));
const server = app.listen(0, "127.0.0.1");
await once(server, "listening");

const request = async (path, options) =>
  (await fetch(`http://127.0.0.1:${server.address().port}${path}`, options)).json();
const readAs = (who) => request("/users/u1", { headers: { Authorization: who } });
const body = JSON.stringify({ name: "Ada", plan: "pro" });

assert.deepEqual(
  await request("/users", { method: "POST", headers: { "Content-Type": "application/json" }, body }),
  { name: "Ada" },
);
assert.deepEqual(await readAs("owner"), { name: "Ada", phone: "5550100199", plan: "free" });
assert.deepEqual(await readAs("support"), { name: "Ada", phone: "••••••0199" });
server.close();

const schema = graphqlGuard({ actor: (context) => context.actor }).schema(
  buildSchema(`${toTypeDefs([User])} type Query { user: User }`),
  { types: { User } },
);
const source = "{ user { phone plan } }";
const result = await graphql({
  schema,
  source,
  rootValue: { user: row },
  contextValue: { actor: actors.support },
});
assert.equal(JSON.stringify(result), '{"data":{"user":{"phone":"••••••0199","plan":null}}}');
console.log("It guards Express and GraphQL.");
