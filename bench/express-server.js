// Started by express.js, which sends the load.
import express from "express";
import { expressGuard } from "fieldgate/express";
import { actor, makeUsers, readByHand, User } from "./users.js";

const users = makeUsers(100);
const guard = expressGuard({ actor: () => actor });
const app = express();
app.get("/by-hand", (req, res) =>
  res.set("Cache-Control", "private").json(users.map((user) => readByHand(user, actor))),
);
app.get("/fieldgate", guard(User), (req, res) => res.json(users));
const server = app.listen(0, "127.0.0.1", () => process.send(server.address().port));
process.on("disconnect", () => process.exit());
