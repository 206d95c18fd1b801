// What is Drizzle's own: its kinds of column, its relational queries, and its drivers.
import { createClient } from "@libsql/client";
import { aliasedTable, and, eq, exists, sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql";
import * as pg from "drizzle-orm/pg-core";
import { customType, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { drizzle as proxied } from "drizzle-orm/sqlite-proxy";
import { allow, check, date, deny, matches, model, number, only, ownedBy, string } from "fieldgate";
import { drizzleStore, drizzleWhere } from "fieldgate/drizzle";
import { sqlWhere } from "fieldgate/where";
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

  test.runIf(host.isServer)("two clients of one pool leave it a connection between them", async () => {
    const Checked = thingModel(host, {
      validators: [check(async () => (await database.rows()).length > 0, "needs rows")],
    });
    const apps = [database.db, await database.connect()].map((db) =>
      supertest(appFor(Checked, drizzleStore(db, database.schema.things))),
    );
    const patches = Array.from({ length: 30 }, (_, level) =>
      apps[level % 2].patch("/things/1").set(as("ada")).send({ level }),
    );
    expect(new Set((await Promise.all(patches)).map(({ status }) => status))).toStrictEqual(new Set([200]));
  });

  test.skipIf(host.dialect === "postgres")(
    "a boolean that holds 2 is false, as Drizzle reads it",
    async () => {
      await database.raw.query("update things set flag = id");
      expect(await database.ids(database.where(reading(matches({ flag: false }))))).toStrictEqual([2]);
      expect((await database.rows()).map(({ flag }) => flag)).toStrictEqual([true, false]);
    },
  );

  test.skipIf(host.dialect === "sqlite")(
    "sqlWhere compares a float of four bytes as its driver gives it",
    async () => {
      await database.raw.query(
        `create table floats (id integer, small ${host.dialect === "mysql" ? "float" : "real"})`,
      );
      await database.raw.query("insert into floats values (1, 0.1), (2, 0.2)");
      const idsOf = async (small) => {
        const Float = model({
          name: "Float",
          relations: { r: matches({ small }) },
          policies: [allow("r")],
          blueprints: { small: number() },
        });
        const { text: where, values } = sqlWhere(Float.interact({ actor: null, scope: "read" }), {
          dialect: host.dialect,
        });
        return (await database.raw.query(`select id from floats where ${where}`, values)).map(({ id }) => id);
      };
      expect([await idsOf(0.1), await idsOf({ gt: 0.1 })]).toStrictEqual([[1], [2]]);
    },
  );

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

  describe("a write reaches one row", () => {
    const pages = sqliteTable("pages", {
      org: text(),
      slug: text(),
      body: text(),
      state: text().default("live"),
      gone: text(),
    });
    const Page = model({
      name: "Page",
      policies: [allow("*")],
      blueprints: { slug: string(), body: string(), state: string() },
    });

    async function serve(rows, Model, options) {
      const db = drizzle(await connect());
      await db.run("create table pages (org text, slug text, body text, state text, gone text)");
      await db.insert(pages).values(rows);
      const bodies = async () => (await db.select().from(pages)).map(({ body }) => body);
      return { api: supertest(appFor(Model, drizzleStore(db, pages, { id: "slug", ...options }))), bodies };
    }

    test("and not a deleted one of the same id", async () => {
      const { api, bodies } = await serve(
        [
          { slug: "a", body: "old", gone: "2026-01-01" },
          { slug: "a", body: "new" },
        ],
        Page,
        { softDelete: "gone" },
      );
      expect((await api.patch("/things/a").send({ body: "x" })).body.body).toBe("x");
      expect(await bodies()).toStrictEqual(["old", "x"]);
    });

    test("or none, where the id is not unique", async () => {
      const { api, bodies } = await serve(
        [
          { org: "a", slug: "a", body: "1" },
          { org: "b", slug: "a", body: "2" },
        ],
        Page,
      );
      expect((await api.delete("/things/a")).body.failed).toContain('two rows have one "slug"');
      expect(await bodies()).toStrictEqual(["1", "2"]);
      const keyed = sqliteTable("keyed", { org: text(), slug: text() }, ({ org, slug }) => [
        primaryKey({ columns: [org, slug] }),
      ]);
      expect(() => drizzleStore(drizzle.mock(), keyed, { id: "slug" })).toThrow(
        "only a part of the primary key",
      );
    });

    test("or none, where a default takes it past only", async () => {
      const Draft = Page.extend({
        relations: { draft: matches({ state: { ne: "live" } }) },
        policies: [only("draft", "write")],
      });
      const { api, bodies } = await serve([{ slug: "a", body: "1" }], Draft);
      await api.post("/things").send({ slug: "b" }).expect(403);
      expect(await bodies()).toStrictEqual(["1"]);
    });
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
