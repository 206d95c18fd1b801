import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import supertest from "supertest";
import { afterEach, beforeEach, expect, test } from "vitest";
import { createApp } from "../../examples/directory/app.ts";
import { openDatabase } from "../../examples/directory/store.ts";
import { codesIn } from "./support.js";

let folder, database, server;

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "fieldgate-"));
  database = await openDatabase(join(folder, "directory.db"));
  server = createApp(database).listen(0, "127.0.0.1");
  await once(server, "listening");
});

afterEach(() => {
  server.close();
  database.close();
  rmSync(folder, { recursive: true });
});

const as = (name) => (name ? { Authorization: `Bearer demo-${name}` } : {});
const ask = async (query, name) =>
  (await supertest(server).post("/graphql").set(as(name)).send({ query })).body;
const withoutNulls = (value) => JSON.parse(JSON.stringify(value, (_, inner) => inner ?? undefined));

test.each([undefined, "ada", "support", "admin"])("GraphQL and REST show the same to %s", async (name) => {
  const fields =
    "id name team email phone plan desk awayUntil listed managerId joinedAt address { street city country } devices { serial name cost }";
  const { data, errors } = await ask(
    `{ users { ...All manager { ...All } } } fragment All on User { ${fields} }`,
    name,
  );
  const { body } = await supertest(server).get("/users").set(as(name)).expect(200);
  expect(errors).toBeUndefined();
  expect(withoutNulls(data.users)).toEqual(withoutNulls(body));
});

test("a nested relation is judged at each level", async () => {
  const query = `{ user(id: "ben") { email manager { email manager { name email } } } }`;
  expect((await ask(query, "ada")).data.user).toEqual({
    email: null,
    manager: { email: "ada@example.com", manager: { name: "Grace Okafor", email: null } },
  });
  expect((await ask(query)).data.user.manager).toBe(null);
});

test("me is the actor, and a person who is not listed does not exist", async () => {
  expect((await ask(`{ me { id } user(id: "noor") { id } }`, "ada")).data).toEqual({
    me: { id: "ada" },
    user: null,
  });
});

test("a list is filtered and sorted by what the actor can query", async () => {
  const query = `{ users(where: { plan: pro }, orderBy: { field: email, direction: desc }) { id } }`;
  expect((await ask(query, "admin")).data.users).toEqual([{ id: "grace" }, { id: "ben" }]);
  expect(codesIn(await ask(query, "ada"))).toEqual(["FORBIDDEN"]);
  expect(codesIn(await ask(`{ users(limit: -1) { id } }`))).toEqual(["BAD_USER_INPUT"]);
});

test("signing up cleans the input, hashes the password, and refuses an address that is taken", async () => {
  const signUp = `mutation { signUp(input: { name: " Kim  Park ", email: "KIM@example.com", password: "correct horse", plan: pro }) { id name email } }`;
  const { id, ...shown } = (await ask(signUp)).data.signUp;
  expect(shown).toEqual({ name: "Kim Park", email: null });
  expect(await database.users.find(id)).toMatchObject({
    email: "kim@example.com",
    plan: "free",
    passwordHash: expect.stringMatching(/^scrypt:/),
  });
  expect((await ask(signUp)).errors[0].extensions.issues).toMatchObject([{ code: "taken", path: ["email"] }]);
});

test("updates side by side lose nothing, not even what the actor cannot see", async () => {
  const update = (input) => ask(`mutation { updateUser(id: "ada", input: ${input}) { id } }`, "ada");
  await Promise.all(
    [
      `{ address: { city: "Oslo" } }`,
      `{ address: { country: "Norway" } }`,
      `{ devices: [{ serial: "LT-1042", name: "Old" }, { serial: "PH-2210" }] }`,
    ].map(update),
  );
  expect(await database.users.find("ada")).toMatchObject({
    address: { street: "12 Storgatan", city: "Oslo", country: "Norway" },
    devices: [
      { name: "Old", cost: 1850 },
      { name: "Phone", cost: 640 },
    ],
  });
});

test("an admin deletes, and no one else", async () => {
  const remove = (name) => ask(`mutation { deleteUser(id: "ben") }`, name);
  expect(codesIn(await remove("ben"))).toEqual(["FORBIDDEN"]);
  expect(await remove("admin")).toEqual({ data: { deleteUser: true } });
  expect(codesIn(await remove("admin"))).toEqual(["NOT_FOUND"]);
});
