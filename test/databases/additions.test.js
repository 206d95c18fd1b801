// Trees, fields that are only written, reserves and typed tags, through a resource on every database.
import * as mysql from "drizzle-orm/mysql-core";
import * as pg from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";
import express from "express";
import {
  allow,
  check,
  choice,
  collection,
  container,
  decimal,
  file,
  matches,
  model,
  number,
  only,
  ownedBy,
  poly,
  recursive,
  ref,
  reserve,
  string,
} from "fieldgate";
import { drizzleStore } from "fieldgate/drizzle";
import { applyChanges, mongooseStore } from "fieldgate/mongoose";
import mongoose from "mongoose";
import supertest from "supertest";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { issuesOf } from "../express/support.js";
import { HOSTS } from "./hosts/index.js";
import { appFor, as } from "./support.js";

const { Schema } = mongoose;
const closed = { policies: [] };

const treeOf = (more) =>
  recursive((self) =>
    container({
      key: string(),
      name: string(),
      secret: string(closed),
      children: collection(self, { key: "key" }),
      ...more,
    }),
  );

/** A root with one line of descendants, each of which `at` adds to. */
function lineOf(depth, at = () => ({}), level = 0) {
  const children = level < depth ? [lineOf(depth, at, level + 1)] : [];
  return { key: `k${level}`, children, ...at(level) };
}

/** An app that takes the text under `upload`, at any depth of a body, for a file. */
function withUploads(app) {
  const reviver = (key, value) => (key === "upload" && value ? new File([value], "a.txt") : value);
  return express().use(express.json({ reviver }), app);
}

describe.each(HOSTS)("$name", (host) => {
  const { orm, dialect } = host;
  const id = number({ storedAs: orm === "mongoose" ? "_id" : "id" });
  const thing = (blueprints, more) =>
    model({ name: "Thing", policies: [allow("*")], blueprints: { id, ...blueprints }, ...more });
  let database;
  beforeAll(async () => void (database = await host.open()));
  afterAll(() => database?.close());
  beforeEach(() => database.fill({ things: [{ id: 1, title: "Old", status: "draft", level: 1 }] }));

  const apiFor = (Model, store = database.store()) => supertest(withUploads(appFor(Model, store)));
  const stored = async () => (await database.rows())[0];

  test("a tree in JSON is read, filtered at its top, and patched deep down beside closed parts", async () => {
    const api = apiFor(thing({ meta: treeOf() }));
    await database.set(1, { meta: lineOf(4, (level) => ({ name: "a", secret: `s${level}` })) });
    const renamed = (level) => ({ name: level === 4 ? "b" : "a" });
    const patch = { meta: lineOf(4, (level) => (level === 4 ? { name: "b", secret: "x" } : {})) };
    const { body } = await api.patch("/things/1").send(patch).expect(200);
    expect(body.meta).toStrictEqual(lineOf(4, renamed));
    expect((await stored()).meta).toStrictEqual(
      lineOf(4, (level) => ({ ...renamed(level), secret: `s${level}` })),
    );
    expect((await api.get("/things?filter[meta][name]=a").expect(200)).body).toStrictEqual([body]);
  });

  test("a tree as deep as the limit is stored, or refused where the database has a lower one", async () => {
    const meta = lineOf(30);
    const response = await apiFor(thing({ meta: treeOf() }))
      .patch("/things/1")
      .send({ meta });
    expect(response.ok ? response.body.meta : issuesOf(response)).toStrictEqual(
      dialect === "mysql" ? ["/meta type"] : meta,
    );
  });

  test("what is transient needs no column, is never stored, and wakes no stamp", async () => {
    const api = apiFor(
      thing({
        title: string(),
        level: number({ stamp: ({ existing }) => (existing?.level ?? 0) + 1 }),
        proof: string({ transient: true, requiredWith: ["title"] }),
        upload: file(),
        meta: container({ note: string(), again: string({ transient: true }), upload: file() }),
      }),
    );
    const before = await stored();
    const unstored = { proof: "p", upload: "text", meta: { again: "a", upload: "text" } };
    await api.patch("/things/1").send(unstored).expect(200);
    expect(await stored()).toStrictEqual(before);

    expect(issuesOf(await api.patch("/things/1").send({ title: "New" }))).toStrictEqual(["/proof required"]);
    const sent = { ...unstored, title: "New", meta: { ...unstored.meta, note: "n" } };
    await api.patch("/things/1").send(sent).expect(200);
    await api.post("/things").send(sent).expect(201);
    expect((await database.rows()).map(({ title, level, meta }) => [title, level, meta])).toStrictEqual([
      ["New", 2, { note: "n" }],
      ["New", 1, { note: "n" }],
    ]);
    for (const query of ["filter[proof]=p", "sort=upload"]) await api.get(`/things?${query}`).expect(400);
  });

  test("what a file's set gives is stored, and is never read or queried", async () => {
    const upload = () =>
      file({ nullable: true, storedAs: "title", set: ({ name, size }) => `${name}:${size}` });
    const api = apiFor(thing({ upload: upload(), meta: container({ note: string(), upload: upload() }) }));
    await api
      .patch("/things/1")
      .send({ upload: "abc", meta: { upload: "de" } })
      .expect(200, { id: 1, meta: {} });
    await api
      .patch("/things/1")
      .send({ meta: { note: "n" } })
      .expect(200);
    expect(await stored()).toMatchObject({ title: "a.txt:3", meta: { note: "n", title: "a.txt:2" } });
    for (const query of ["filter[upload]=a", "sort=upload"]) await api.get(`/things?${query}`).expect(400);
    await api.patch("/things/1").send({ upload: null }).expect(200);
    expect((await stored()).title).toBeNull();
  });

  test.skipIf(orm === "prisma")("bytes are stored in a binary column, and replaced there", async () => {
    let store, bytesIn;
    if (orm === "mongoose") {
      const Scan = await database.define("Scan", new Schema({ _id: Number, data: Buffer }));
      [store, bytesIn] = [mongooseStore(Scan), async () => (await Scan.findOne()).data];
    } else {
      const { sqliteTable, pgTable, mysqlTable, integer, int, customType } = { sqlite, postgres: pg, mysql }[
        dialect
      ];
      const type = dialect === "postgres" ? "bytea" : "blob";
      const data =
        dialect === "sqlite" ? sqlite.blob({ mode: "buffer" }) : customType({ dataType: () => type })();
      const scans = (sqliteTable ?? pgTable ?? mysqlTable)("scans", {
        id: (integer ?? int)().primaryKey(),
        data,
      });
      await database.raw.query(`create table scans (id integer primary key, data ${type})`);
      store = drizzleStore(database.db, scans);
      bytesIn = async () => (await database.db.select().from(scans))[0].data;
    }
    for (const [at, wrap] of [(bytes) => Buffer.from(bytes), (bytes) => new Uint8Array(bytes)].entries()) {
      const upload = file({ storedAs: "data", set: async (given) => wrap(await given.bytes()) });
      const api = apiFor(thing({ upload }), store);
      if (at === 0) await api.post("/things").send({ id: 1, upload: "a" }).expect(201, { id: 1 });
      await api
        .patch("/things/1")
        .send({ upload: `\0é${at}` })
        .expect(200, { id: 1 });
      expect(Buffer.from(await bytesIn()).toString()).toBe(`\0é${at}`);
    }
  });

  test("parsed text and typed tags are stored as their values", async () => {
    const variants = { 1: container({ note: string() }), 2: container({ rank: number() }) };
    const flags = { true: container({ note: string() }), false: container({}) };
    const api = apiFor(
      thing({
        title: decimal({ nullable: true, parse: (text) => text.replace(",", ".") }),
        meta: container({
          version: poly("v", variants, { keyAs: "number" }),
          state: poly("on", flags, { keyAs: "boolean" }),
        }),
      }),
    );
    const first = { version: { v: "1", note: "a" }, state: { on: false } };
    await api.patch("/things/1").send({ title: "12,50", meta: first }).expect(200);
    const { body } = await api
      .patch("/things/1")
      .send({ meta: { version: { note: "b" } } })
      .expect(200);
    const meta = { version: { v: 1, note: "b" }, state: { on: false } };
    expect([body, await stored()]).toMatchObject([
      { title: "12.50", meta },
      { title: "12.50", meta },
    ]);
  });

  describe("reserve", () => {
    const status = (who, more) => choice(["draft", "live"], { policies: [reserve(who, "live")], ...more });

    test("a relation that only a reserve names is loaded for the write", async () => {
      await database.fill({
        things: [{ id: 1, status: "draft" }],
        members: [{ id: 1, thingId: 1, userId: "eve", role: "editor" }],
      });
      const editor = matches({ members: { some: { userId: ({ actor }) => actor?.id } } });
      const api = apiFor(thing({ status: status("editor") }, { relations: { editor } }));
      const publish = (name) => api.patch("/things/1").set(as(name)).send({ status: "live" });
      expect(issuesOf(await publish("ada"))).toStrictEqual(["/status forbidden"]);
      await publish("eve").expect(200, { id: 1, status: "live" });
    });

    // The others hold a lock from the load on, so nothing can come between.
    describe.runIf(orm === "mongoose" || dialect === "sqlite")("a write is judged again", () => {
      function interruptedBy(change) {
        let isFirst = true;
        const interrupt = async () => {
          if (isFirst) await database.set(1, change);
          isFirst = false;
          return true;
        };
        return string({ validators: [check(interrupt)] });
      }

      test("where the reserved value came in after the load", async () => {
        const blueprints = { title: interruptedBy({ status: "live" }), status: status("editor") };
        const api = apiFor(thing(blueprints, { roles: ["editor"] }));
        const response = await api.patch("/things/1").set(as("ada")).send({ title: "New", status: "draft" });
        expect(issuesOf(response)).toStrictEqual(["/status forbidden"]);
        expect(await stored()).toMatchObject({ title: "Old", status: "live" });
      });

      test("where the reserve's relation was lost after the load", async () => {
        await database.set(1, { ownerId: "ada" });
        const blueprints = { title: interruptedBy({ ownerId: "ben" }), status: status("owner") };
        const api = apiFor(thing(blueprints, { relations: { owner: ownedBy("ownerId") } }));
        const response = await api.patch("/things/1").set(as("ada")).send({ title: "New", status: "live" });
        expect(issuesOf(response)).toStrictEqual(["/status forbidden"]);
      });
    });
  });

  describe.runIf(orm === "mongoose")("a tree of subdocuments", () => {
    let Tree;
    let made = 0;
    beforeAll(async () => {
      const node = new Schema(
        {
          key: String,
          name: String,
          secret: String,
          data: Buffer,
          seen: { type: Number, default: () => made++ },
          project: { type: Number, ref: "Project" },
        },
        { _id: false },
      );
      node.add({ children: [node] });
      Tree = await database.define("Tree", new Schema({ _id: Number, root: node }));
    });
    async function plant(root) {
      await Tree.collection.deleteMany({});
      await Tree.collection.insertMany([{ _id: 1, root }]);
    }
    const patch = { root: lineOf(3, (level) => (level === 3 ? { name: "b" } : {})) };

    test("applyChanges sets just the leaf that changes", async () => {
      await plant(lineOf(3, () => ({ name: "a", secret: "s", seen: 0 })));
      const existing = await Tree.findOne();
      const collision = thing({ root: treeOf() })
        .interact({ actor: null, scope: "update", existing })
        .collide(patch);
      expect(applyChanges(existing, collision).$getChanges().$set).toStrictEqual({
        "root.children.0.children.0.children.0.name": "b",
      });
    });

    test("a default that is made anew at each level is no conflict, and closed parts stay", async () => {
      await plant(lineOf(3, () => ({ name: "a", secret: "s" })));
      await apiFor(thing({ root: treeOf() }), mongooseStore(Tree))
        .patch("/things/1")
        .send(patch)
        .expect(200);
      expect((await Tree.findOne().lean()).root).toMatchObject(
        lineOf(3, (level) => ({ name: level === 3 ? "b" : "a", secret: "s" })),
      );
    });

    test("bytes in it are no conflict, and stay through a patch beside them", async () => {
      await plant(lineOf(3));
      const upload = file({ storedAs: "data", set: (given) => given.bytes() });
      const api = apiFor(thing({ root: treeOf({ upload }) }), mongooseStore(Tree));
      await api
        .patch("/things/1")
        .send({ root: lineOf(3, () => ({ upload: "abc" })) })
        .expect(200);
      await api.patch("/things/1").send(patch).expect(200);
      const leaf = (await Tree.findOne()).get("root.children.0.children.0.children.0");
      expect([leaf.name, String(leaf.data)]).toStrictEqual(["b", "abc"]);
    });

    test("a value that Mongoose cannot cast is refused, and not left out of the patch", async () => {
      await plant(lineOf(3, () => ({ seen: 1 })));
      const api = apiFor(thing({ root: treeOf({ seen: string() }) }), mongooseStore(Tree));
      const root = lineOf(3, (level) => (level === 2 ? { seen: "often" } : {}));
      await api.patch("/things/1").send({ root }).expect(422);
    });

    test("a ref deep in it is judged by its own relations, and keeps its id through a patch", async () => {
      await database.fill({
        projects: [
          { id: 1, orgId: "acme", name: "Roof" },
          { id: 2, orgId: "zenith", name: "Moat" },
        ],
      });
      await plant(lineOf(3, (level) => (level < 2 ? {} : { project: level - 1 })));
      const Project = model({
        name: "Project",
        relations: { acme: matches({ orgId: "acme" }) },
        policies: [only("acme", "read"), allow("*", "read")],
        blueprints: { name: string() },
      });
      const populate = [2, 3].map((depth) => ({
        path: `root.${"children.".repeat(depth)}project`,
        select: "name",
      }));
      const api = apiFor(
        thing({ root: treeOf({ project: ref(Project) }) }),
        mongooseStore(Tree, { populate }),
      );
      const { body } = await api.patch("/things/1").send(patch).expect(200);
      const [second] = body.root.children[0].children;
      expect([second.project, second.children[0].project ?? null]).toStrictEqual([{ name: "Roof" }, null]);
      expect((await Tree.findOne().lean()).root).toMatchObject(
        lineOf(3, (level) => (level < 2 ? {} : { project: level - 1 })),
      );
    });
  });
});
