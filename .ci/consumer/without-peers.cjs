// By require, and before Express or graphql is installed.
const assert = require("node:assert/strict");
const { fromFormData } = require("fieldgate/forms");
const { explain } = require("fieldgate/inspect");
const { sqlWhere } = require("fieldgate/where");
const { User } = require("./models.js");

const signUp = User.interact({ actor: null, scope: "create" });
const sent = fromFormData(new URLSearchParams("name=+Ada&email=%C3%A9@example.com&plan=pro"));
assert.deepEqual(signUp.collide(sent).value, { name: "Ada", email: "é@example.com", plan: "free" });
assert.equal(explain(signUp, "plan").access, "deny");
assert.deepEqual(sqlWhere(User.interact({ actor: null, scope: "delete" }), { dialect: "sqlite" }).values, []);
for (const orm of ["prisma", "mongoose"]) assert.ok(require(`fieldgate/${orm}`)[`${orm}Store`]);
assert.throws(() => require.resolve("@prisma/client"));
console.log("It loads by require, with no peer installed.");
