import { scryptSync } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import express from "express";
import { string } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import supertest from "supertest";
import { afterEach, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { ACTORS, actorFor } from "../../examples/directory/actors.ts";
import { createApp } from "../../examples/directory/app.ts";
import { User } from "../../examples/directory/server-model.ts";
import { openDatabase } from "../../examples/directory/store.ts";
import { bytesOf, issuesOf, pause } from "./support.js";

const as = (name) => (name ? { Authorization: `Bearer demo-${name}` } : {});
const EVERYONE = [undefined, "ada", "ben", "support", "admin"];
const kim = { name: "Kim Park", email: "kim@example.com", password: "correct horse" };

let folder, database, api;

async function listen(app) {
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return supertest(server);
}

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "fieldgate-"));
  database = await openDatabase(join(folder, "directory.db"));
  api = await listen(createApp(database).set("env", "test"));
});

afterEach(() => {
  database.close();
  rmSync(folder, { recursive: true });
});

const ids = async (query, who) => (await api.get(`/users?${query}`).set(as(who))).body.map(({ id }) => id);

function isHashOf(password, stored) {
  const [, salt, key] = stored.split(":");
  return scryptSync(password, salt, 32).toString("hex") === key;
}

describe("reading", () => {
  test("one record looks different to a stranger, its owner, support and an admin", async () => {
    const view = async (who) => (await api.get("/users/ada").set(as(who))).body;
    const shared = {
      id: "ada",
      name: "Ada Lindqvist",
      team: "engineering",
      listed: true,
      address: { city: "Uppsala", country: "Sweden" },
      joinedAt: "2021-06-14T09:00:00.000Z",
    };
    expect(await view()).toStrictEqual(shared);
    expect(await view("nobody")).toStrictEqual(shared);

    const [owner, support, admin] = [await view("ada"), await view("support"), await view("admin")];
    expect(owner).toMatchObject({
      phone: "+1 202 555 0199",
      plan: "free",
      address: { street: "12 Storgatan" },
    });
    expect(owner.devices[0]).toStrictEqual({ serial: "LT-1042", name: "Laptop" });
    expect(owner.manager.name).toBe("Grace Okafor");
    expect(owner.manager).not.toHaveProperty("email");
    expect(support).toMatchObject({ phone: "•••••••••••0199", email: "a••@example.com" });
    expect(support.address).toStrictEqual(shared.address);
    expect(admin.devices[0].cost).toBe(1850);
  });

  test("a person who is not listed exists only for support, admins and themselves", async () => {
    expect(bytesOf(await api.get("/users/noor"))).toStrictEqual(bytesOf(await api.get("/users/nobody")));
    await api.patch("/users/ben").set(as("ben")).send({ listed: false });
    expect(await ids("")).toStrictEqual(["ada", "grace", "sam"]);
    expect(await ids("filter[listed]=false", "ada")).toStrictEqual([]);
    expect(await ids("filter[listed]=false", "ben")).toStrictEqual(["ben"]);
    expect(await ids("filter[listed]=false", "support")).toStrictEqual(["ben", "noor"]);
  });

  test.each([
    ["filter[team]=operations&sort=-joinedAt", ["sam", "grace"]],
    ["filter[team][ne]=operations", ["ada", "ben"]],
    ["filter[address.city][in]=Lyon,Amman,Lagos", ["ben", "grace"]],
    ["filter[joinedAt][gte]=2022-01-10&filter[joinedAt][lt]=2030-01-01", ["ben", "sam"]],
    ["sort=address.country", ["sam", "ben", "grace", "ada"]],
    ["sort=name&limit=2&offset=2", ["grace", "sam"]],
    ["filter[name]=Ada' or '1'='1", []],
  ])("?%s is answered by SQL", async (query, expected) => {
    expect(await ids(query)).toStrictEqual(expected);
  });

  test.each([...ACTORS.keys()])("%s can filter and sort by every field that it may query", async (token) => {
    const who = token.replace("demo-", "");
    const { body: ada } = await api.get("/users/ada").set(as(who));
    for (const path of User.interact({ actor: ACTORS.get(token), scope: "read" }).queryable()) {
      const value = path.split(".").reduce((part, key) => part[key], ada);
      const filter = value === null ? "" : `filter[${path}]=${encodeURIComponent(value)}`;
      expect(await ids(`${filter}&sort=-${path}`, who)).toContain("ada");
    }
  });

  test("no one can query the password, and support cannot query what it sees masked", async () => {
    expect((await api.get("/users?sort=password").set(as("admin"))).status).toBe(400);
    expect((await api.get("/users?filter[phone][gt]=1").set(as("support"))).status).toBe(400);
  });
});

describe("writing", () => {
  test("a sign-up cannot choose its plan, id or manager, and its password is stored as a hash", async () => {
    const response = await api.post("/users").send({ ...kim, plan: "pro", id: "kim", managerId: "grace" });
    expect(response.status).toBe(201);
    const row = await database.users.find(response.body.id);
    expect(row).toMatchObject({ plan: "free", managerId: null, listed: true });
    expect(row.id).not.toBe("kim");
    expect(isHashOf(kim.password, row.passwordHash)).toBe(true);
    expect((await api.get(`/users/${row.id}`).set(as("admin"))).text).not.toMatch(/password|scrypt/);
  });

  test("a sign-up that is not listed succeeds, and tells nothing", async () => {
    const response = await api.post("/users").send({ ...kim, listed: false });
    expect([response.status, response.text]).toStrictEqual([201, "{}"]);
  });

  test("the server's checks ask the database", async () => {
    const taken = await api.post("/users").send({ ...kim, email: " ADA@example.com" });
    expect(issuesOf(taken)).toStrictEqual(["/email taken"]);
    const unknown = await api.patch("/users/ada").set(as("admin")).send({ managerId: "nobody" });
    expect(issuesOf(unknown)).toStrictEqual(["/managerId check"]);
  });

  test.each(["ada", "support", "admin"])(
    "%s can send back what it read, and nothing is lost",
    async (who) => {
      const before = await database.users.find("ada");
      const { body } = await api.get("/users/ada").set(as(who));
      const response = await api
        .put("/users/ada")
        .set(as(who))
        .send({ ...body, password: "", desk: 43 });
      expect(response.body).toStrictEqual({ ...body, desk: 43 });
      expect(await database.users.find("ada")).toStrictEqual({ ...before, desk: 43 });
    },
  );

  test("an owner edits the keyed list, and its admin-only part stays", async () => {
    const devices = [
      { serial: "PH-2210", name: "Old phone", cost: 1 },
      { serial: "KB-1", name: "Keyboard", cost: 1 },
    ];
    expect((await api.patch("/users/ada").set(as("ada")).send({ devices })).status).toBe(200);
    expect((await database.users.find("ada")).devices).toStrictEqual([
      { serial: "PH-2210", name: "Old phone", cost: 640 },
      { serial: "KB-1", name: "Keyboard" },
    ]);
  });

  test("an owner changes the password, which an admin cannot", async () => {
    await api.patch("/users/ada").set(as("ada")).send({ password: "a new password" });
    await api.patch("/users/ada").set(as("admin")).send({ password: "the admin's choice" });
    expect(isHashOf("a new password", (await database.users.find("ada")).passwordHash)).toBe(true);
  });

  test("a refused patch leaves the record as it was", async () => {
    const before = await database.users.find("ada");
    expect((await api.patch("/users/ada").set(as("ben")).send({ name: "Mine" })).status).toBe(403);
    expect((await api.patch("/users/ada").set(as("ada")).send({ name: "Adah", desk: "12abc" })).status).toBe(
      422,
    );
    expect(await database.users.find("ada")).toStrictEqual(before);
  });

  test("only an admin deletes, and the link to a deleted manager goes", async () => {
    expect((await api.delete("/users/ada").set(as("ada"))).status).toBe(403);
    expect((await api.delete("/users/ada").set(as("admin"))).status).toBe(204);
    expect((await api.get("/users/ada").set(as("admin"))).status).toBe(404);
    expect((await database.users.find("ben")).managerId).toBeNull();
  });

  test("a database is seeded on its first start alone", async () => {
    await api.delete("/users/ben").set(as("admin"));
    const reopened = await openDatabase(join(folder, "directory.db"));
    onTestFinished(() => reopened.close());
    expect([await reopened.users.has("ada"), await reopened.users.has("ben")]).toStrictEqual([true, false]);
  });
});

describe("many requests at once", () => {
  test("two patches on different parts of one nested value both survive", async () => {
    const patch = (who, body) => api.patch("/users/ada").set(as(who)).send(body);
    const devices = (first) => [{ serial: "LT-1042", ...first }, { serial: "PH-2210" }];
    // Hashing keeps the first patch between its load and its write while the others arrive.
    const responses = await Promise.all([
      patch("ada", {
        password: "a new password",
        address: { city: "Lund" },
        devices: devices({ name: "Desktop" }),
      }),
      patch("admin", { address: { street: "1 Torget" }, devices: devices({ cost: 5 }) }),
      patch("ada", { address: { country: "Sverige" } }),
    ]);
    expect(responses.map(({ status }) => status)).toStrictEqual([200, 200, 200]);
    const row = await database.users.find("ada");
    expect(row.address).toStrictEqual({ street: "1 Torget", city: "Lund", country: "Sverige" });
    expect(row.devices[0]).toStrictEqual({ serial: "LT-1042", name: "Desktop", cost: 5 });
  });

  test("of several sign-ups with one address, one succeeds and the others are told why not", async () => {
    const responses = await Promise.all([1, 2, 3].map(() => api.post("/users").send(kim)));
    expect(responses.map(({ status }) => status).sort((a, b) => a - b)).toStrictEqual([201, 422, 422]);
  });

  /** The example's model and store, with an actor, a relation and a read hook that wait and overtake one another. */
  function slowApp() {
    let calls = 0;
    const later = async (value) => {
      for (let turns = calls++ % 3; turns >= 0; turns--) await pause();
      return value;
    };
    const Slow = User.extend({
      relations: { self: (user, { actor }) => later(user.id === actor?.id) },
      blueprints: { phone: string({ get: later }) },
    });
    const guard = expressGuard({
      actor: (req) => later(actorFor(req.get("Authorization"))),
      context: () => later({ users: database.users }),
    });
    const users = guard.resource(Slow, database.users, { transaction: database.transaction });
    return express().use("/users", express.json(), users);
  }

  test.each([
    { app: "the example", make: async () => api },
    { app: "the example with slow hooks", make: () => listen(slowApp()) },
  ])("no one gets another's view from $app", async ({ make }) => {
    const kinds = EVERYONE.flatMap((who) => [
      (to) => to.get("/users").set(as(who)),
      (to) => to.get("/users/ada").set(as(who)),
      (to) => to.get("/users/noor").set(as(who)),
      (to) => to.patch("/users/ben").set(as(who)).send({ team: "design" }),
      (to) => to.patch("/users/ben").set(as(who)).send({ email: "ada@example.com" }),
    ]);
    const seen = ({ status, text }) => `${status} ${text}`;
    const alone = [];
    for (const send of kinds) alone.push(seen(await send(api)));
    expect(new Set(alone.filter((_, at) => at % 5 === 0)).size).toBe(EVERYONE.length);

    const busy = await make();
    const order = Array.from({ length: 300 }, (_, at) => (at * 7) % kinds.length);
    const together = await Promise.all(order.map((kind) => kinds[kind](busy)));
    expect(together.map(seen)).toStrictEqual(order.map((kind) => alone[kind]));
  });
});

describe("a sign-up in other spellings", () => {
  const zoe = {
    name: "Zoë Müller",
    team: "design",
    email: "zoe@example.com",
    password: " <crème brûlée ",
    desk: 12,
    awayUntil: "2030-03-02T00:00:00Z",
    listed: true,
  };
  const json = (changes) => JSON.stringify({ ...zoe, ...changes });
  const form = String(new URLSearchParams(zoe));
  const JSON_TYPE = "application/json";
  const FORM_TYPE = "application/x-www-form-urlencoded";
  const post = (body, type = JSON_TYPE, encoding = "utf8") =>
    api
      .post("/users")
      .type(type)
      .serialize((bytes) => bytes)
      .send(Buffer.from(body, encoding));

  test.each([
    { how: "as it is", body: json() },
    { how: "with a byte-order mark", body: `\uFEFF${json()}` },
    {
      how: "in UTF-16",
      body: `\uFEFF${json()}`,
      type: `${JSON_TYPE}; charset=utf-16le`,
      encoding: "utf16le",
    },
    { how: "with accents as separate marks", body: json().normalize("NFD") },
    { how: "in other letter case", body: json({ team: "DESIGN", email: "Zoe@Example.COM", listed: "TRUE" }) },
    {
      how: "with stray spaces",
      body: json({ name: " Zoë \u00A0 Müller\t", team: " design ", email: " zoe@example.com\n" }),
    },
    { how: "with a control character", body: json({ name: "Zoë\u0000\tMüller" }) },
    { how: "with a number as text", body: json({ desk: " 12.0 " }) },
    { how: "with a month's name", body: json({ awayUntil: "2 March 2030" }) },
    { how: "with a time in another zone", body: json({ awayUntil: "2030-03-02 01:00+01:00" }) },
    { how: "as a form", body: form, type: FORM_TYPE },
    { how: "as a form with a byte-order mark", body: `\uFEFF${form}`, type: FORM_TYPE },
  ])("$how it stores the same record", async ({ body, type, encoding }) => {
    const response = await post(body, type, encoding);
    expect(response.status).toBe(201);
    const row = await database.users.find(response.body.id);
    const { password, awayUntil, ...plain } = zoe;
    expect(row).toMatchObject({ ...plain, awayUntil: new Date(awayUntil) });
    expect(isHashOf(password, row.passwordHash)).toBe(true);
  });

  test.each([
    { changes: { desk: "1,2" }, says: /^desk .*no commas/ },
    { changes: { awayUntil: "02/03/2030" }, says: /^awayUntil .*year/ },
    { changes: { awayUntil: "2030-03-02T09:00" }, says: /^awayUntil .*time zone/ },
    { changes: { team: "désign" }, says: /^team must be one of/ },
    { changes: { name: undefined, Name: "Zoë" }, says: /^name is required/ },
  ])("$changes is refused with a message that names the cause", async ({ changes, says }) => {
    const { status, body } = await post(json(changes));
    expect([status, body.detail]).toStrictEqual([422, expect.stringMatching(says)]);
  });

  test.each([
    { how: "in Latin-1", body: json(), encoding: "latin1", says: "not UTF-8" },
    { how: "with a trailing comma", body: json().replace(/}$/, ",}"), says: "not a valid JSON object" },
  ])("$how it is refused with a problem that names the cause", async ({ body, encoding, says }) => {
    const response = await post(body, JSON_TYPE, encoding);
    expect([response.status, response.type]).toStrictEqual([400, "application/problem+json"]);
    expect(response.body.detail).toContain(says);
  });
});
