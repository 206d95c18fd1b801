// What is Drizzle's own: its kinds of column, its relational queries, and its drivers.
import { createClient } from "@libsql/client";
import { aliasedTable, and, eq, exists, sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql";
import * as pg from "drizzle-orm/pg-core";
import { customType, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { drizzle as proxied } from "drizzle-orm/sqlite-proxy";
import { allow, check, date, deny, matches, model, number, ownedBy, string } from "fieldgate";
import { drizzleStore, drizzleWhere } from "fieldgate/drizzle";
import supertest from "supertest";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { issuesOf } from "../express/support.js";
import { HOSTS } from "./hosts/index.js";
import { appFor, as, thingModel } from "./support.js";

const reading = (r, policies = [allow("r")], actor = null) =>
  model({ name: "M", relations: { r }, policies, blueprints: { id: number() } }).interact({
    actor,
    scope: "read",
  });

describe.each(HOSTS.filter(({ orm }) => orm === "drizzle"))("$name", (host) => {
  let database;
  beforeAll(async () => {
    database = await host.open();
    await database.fill({
      things: [
        { id: 1, ownerId: "ada" },
        { id: 2, ownerId: "ben", parentId: 1 },
      ],
      members: [{ id: 2, thingId: 2, userId: "ada" }],
    });
  });
  afterAll(() => database?.close());

  const linked = reading(matches({ "parent.ownerId": "ada", members: { some: { userId: "ada" } } }));

  test("a condition serves in db.query, and on an alias of the table", async () => {
    const { db, schema } = database;
    const other = aliasedTable(schema.things, "other");
    expect(
      await db.query.things.findMany({ columns: { id: true }, where: database.where(linked) }),
    ).toStrictEqual([{ id: 2 }]);
    expect(
      await db
        .select({ id: other.id })
        .from(other)
        .where(drizzleWhere(linked, other, { db })),
    ).toStrictEqual([{ id: 2 }]);
  });

  test("a path through a relation needs the option db", () => {
    expect(() => drizzleWhere(linked, database.schema.things)).toThrow("give the option db");
  });

  test("a native form gets parentheses, and may hold a subquery", async () => {
    const {
      db,
      schema: { things, members },
    } = database;
    const where = (condition) =>
      database.where(
        reading(() => true),
        { relations: { r: () => condition } },
      );
    expect(
      await database.ids(and(where(sql`${things.id} = 1 or ${things.id} = 2`), eq(things.ownerId, "ben"))),
    ).toStrictEqual([2]);
    const isMember = (userId) =>
      exists(
        db
          .select()
          .from(members)
          .where(and(eq(members.thingId, things.id), eq(members.userId, userId))),
      );
    expect(await database.ids(where(isMember("ada")))).toStrictEqual([2]);
    expect(() => where(isMember(undefined))).toThrow("undefined or empty");
  });

  test("a resource's own transaction may give a store on it", async () => {
    const { db, schema } = database;
    const transaction = (work) =>
      db.transaction(async (tx) => (await work(drizzleStore(tx, schema.things)), tx.rollback()));
    const app = appFor(thingModel(host), database.store(), { transaction });
    await supertest(app).patch("/things/1").set(as("ada")).send({ title: "x" }).expect(500);
    expect([app.errors[0].message, (await database.rows())[0].title]).toStrictEqual(["Rollback", null]);
  });

  test("connection() is the running transaction", async () => {
    const store = database.store();
    const failing = store.transaction(async () => {
      await (await store.connection()).insert(database.schema.projects).values({ id: 9 });
      throw new Error("undo");
    });
    await expect(failing).rejects.toThrow("undo");
    expect(await (await store.connection()).select().from(database.schema.projects)).toStrictEqual([]);
  });

  test.runIf(host.dialect === "postgres")(
    "PostgreSQL's other columns are compared as their driver gives them",
    async () => {
      const odd = pg.pgTable("odd", {
        id: pg.integer(),
        code: pg.char({ length: 3 }),
        host: pg.inet(),
        small: pg.real(),
        at: pg.timestamp({ withTimezone: true, mode: "string" }),
        fine: pg.timestamp(),
        ids: pg.integer().array(),
        big: pg.doublePrecision(),
      });
      await database.raw.query(
        "create table odd (id integer, code char(3), host inet, small real, at timestamptz, fine timestamp, ids integer[], big double precision)",
      );
      await database.raw.query(
        `insert into odd values (1, 'ab', '10.0.0.1', 0.1, '2026-03-02 12:00:00Z', '2026-03-02 12:00:00.000400', '{7,NULL}', 'NaN'), (2, 'abc', '10.0.0.2', 0.2, '2026-03-02 13:00:00Z', '2026-03-02 12:00:00.001', '{}', 1)`,
      );
      const noon = new Date("2026-03-02T12:00:00Z");
      const rows = await database.db.select().from(odd);
      const cases = [
        { code: "ab " },
        { code: { in: ["ab", "abc"] } },
        { host: { in: ["10.0.0.1", "nonsense"] } },
        { small: 0.1 },
        { small: { gt: 0.1 } },
        { at: noon },
        { at: rows[0].at },
        { fine: noon },
        { fine: { gt: noon } },
        { ids: { has: "7" } },
        { big: { gt: 0 } },
      ];
      for (const conditions of cases) {
        for (const policies of [[allow("r")], [allow("*"), deny("r")]]) {
          const interaction = reading(matches(conditions), policies);
          const found = await database.db
            .select({ id: odd.id })
            .from(odd)
            .where(drizzleWhere(interaction, odd));
          expect([conditions, found]).toStrictEqual([conditions, interaction.collide(rows).value]);
        }
        expect([conditions, reading(matches(conditions)).collide(rows).value]).toMatchObject([
          conditions,
          { length: 1 },
        ]);
      }
    },
  );
});

describe("on SQLite in memory", () => {
  const hex = customType({
    dataType: () => "blob",
    toDriver: (id) => Buffer.from(id, "hex"),
    fromDriver: (bytes) => Buffer.from(bytes).toString("hex"),
  });
  const notes = sqliteTable("notes", {
    id: hex().primaryKey(),
    shortName: text(),
    seenAt: integer({ mode: "timestamp" }),
    sentAt: text(),
  });
  const Note = model({
    name: "Note",
    policies: [allow("*")],
    blueprints: { id: string(), shortName: string(), seenAt: date(), sentAt: date() },
  });

  async function connect() {
    const client = createClient({ url: ":memory:" });
    onTestFinished(() => client.close());
    await client.execute(
      "create table notes (id blob primary key, short_name text unique, seen_at integer, sent_at text)",
    );
    return client;
  }

  test("custom ids, the option casing, and moments in seconds and in text", async () => {
    const db = drizzle(await connect(), { casing: "snake_case" });
    const api = supertest(appFor(Note, drizzleStore(db, notes)));
    const note = {
      id: "0a1b",
      shortName: "a",
      seenAt: "2026-03-02T12:00:00.000Z",
      sentAt: "2026-03-02T12:00:00.500Z",
    };
    await api.post("/things").send(note).expect(201, note);
    expect(issuesOf(await api.post("/things").send({ id: "ff", shortName: "a" }))).toStrictEqual([
      "/shortName taken",
    ]);
    const paths = [
      "/0a1b",
      "/0A1B",
      "/zz",
      "?filter[seenAt][gte]=2026-03-02T12:00:00.500Z",
      "?filter[sentAt][gte]=2026-03-02T12:00:00.500Z",
    ];
    const responses = await Promise.all(paths.map((path) => api.get(`/things${path}`)));
    expect(responses.map(({ status, body }) => (status === 200 ? body : status))).toStrictEqual([
      note,
      404,
      404,
      [],
      [note],
    ]);
    expect(() => drizzleWhere(reading(ownedBy("id"), [allow("*"), deny("r")], { id: "ff" }), notes)).toThrow(
      "custom type",
    );
  });

  test("reads beside a write wait for the one connection", async () => {
    const store = drizzleStore(drizzle(await connect(), { casing: "snake_case" }), notes, { model: Note });
    const writing = store.transaction(async () => {
      await store.insert({ id: "01" });
      await new Promise((resolve) => setTimeout(resolve, 20));
    });
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(await Promise.all([store.count({}, { actor: null }), writing])).toStrictEqual([1, undefined]);
  });

  test("a driver without transactions writes only to a row that is unchanged", async () => {
    const client = await connect();
    await client.execute("insert into notes (id, short_name) values (x'01', 'a')");
    let intrusions = 1;
    const db = proxied(
      async (statement, args) => {
        if (statement.startsWith("update") && intrusions-- > 0)
          await client.execute("update notes set short_name = 'other'");
        return { rows: (await client.execute({ sql: statement, args })).rows.map((row) => Array.from(row)) };
      },
      undefined,
      { casing: "snake_case" },
    );
    const seen = [];
    const Watched = Note.extend({
      validators: [check((_note, { existing }) => seen.push(existing.shortName) > 0, "never fails")],
    });
    await supertest(appFor(Watched, drizzleStore(db, notes)))
      .patch("/things/01")
      .send({ shortName: "b" })
      .expect(200);
    expect(seen).toStrictEqual(["a", "other"]);
  });
});
