// What is Mongoose's own: ids, setters, paths that are not selected, and documents that are changed in place.
import express from "express";
import {
  allow,
  boolean,
  collection,
  container,
  deny,
  dictionary,
  json,
  matches,
  model,
  number,
  only,
  ownedBy,
  poly,
  ref,
  string,
} from "fieldgate";
import { applyChanges, mongooseStore, mongooseWhere } from "fieldgate/mongoose";
import mongoose from "mongoose";
import supertest from "supertest";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { HOSTS } from "./hosts/index.js";
import { appFor, as, guard } from "./support.js";

const { Schema, Types } = mongoose;
const closed = { policies: [] };
const open = (blueprints, more) => model({ name: "M", policies: [allow("*")], blueprints, ...more });
const cents = { type: Number, get: (stored) => stored / 100, set: (price) => price * 100 };

describe.each(HOSTS.filter(({ orm }) => orm === "mongoose"))("$name", (host) => {
  let database;
  let count = 0;
  beforeAll(async () => void (database = await host.open()));
  afterAll(() => database?.close());

  async function collectionOf(definition, documents, options) {
    const Model = await database.define(`D${count++}`, new Schema(definition, options));
    await Model.collection.insertMany(documents.map((each) => ({ _id: new Types.ObjectId(), ...each })));
    return Model;
  }

  describe("mongooseWhere", () => {
    const [ada, ben] = [new Types.ObjectId(), new Types.ObjectId()];
    const reading = (relations, actor, policies = [allow("r")]) =>
      open({ n: number() }, { relations, policies }).interact({ actor, scope: "read" });
    const numbersIn = (documents) => documents.map(({ n }) => n);
    const owned = () =>
      collectionOf({ n: Number, owner: Schema.Types.ObjectId }, [
        { n: 1, owner: ada },
        { n: 2, owner: ben },
        { n: 3, owner: null },
      ]);

    test("an id as text is cast, so that it serves in $match", async () => {
      const Model = await owned();
      const matched = async (...given) =>
        numbersIn(await Model.aggregate([{ $match: mongooseWhere(given[0], Model, given[1]) }]));
      const r = ownedBy("owner");
      expect(await matched(reading({ r }, { id: String(ada) }))).toStrictEqual([1]);
      expect(await matched(reading({ r }, { id: ada }, [allow("*"), deny("r")]))).toStrictEqual([2, 3]);
      for (const id of ["twelve bytes", String(ada).toUpperCase() + " ", 7])
        expect(await matched(reading({ r }, { id }))).toStrictEqual([]);
      expect(
        await matched(reading({ r: () => true }, { id: String(ben) }), {
          relations: { r: ({ actor }) => ({ owner: actor.id }) },
        }),
      ).toStrictEqual([2]);
    });

    test("adding .or() narrows the rows", async () => {
      const Model = await owned();
      const where = mongooseWhere(
        reading({ r: ownedBy("owner"), s: matches({ n: 3 }) }, { id: ada }, [allow(["r", "s"])]),
        Model,
      );
      expect(numbersIn(await Model.find(where).or([{ n: 2 }, { n: 3 }]))).toStrictEqual([3]);
    });

    test("a native form that names a key which the schema lacks is an error", async () => {
      const Model = await owned();
      expect(() =>
        mongooseWhere(reading({ r: () => true }, null), Model, { relations: { r: () => ({ ownr: "a" }) } }),
      ).toThrow(/"r".*"ownr"/);
    });

    test("id and aliases stand for their stored keys, and a getter cannot be translated", async () => {
      const Model = await collectionOf({ n: { type: Number, alias: "rank" }, cost: cents }, [
        { _id: ada, n: 1 },
        { n: 2 },
      ]);
      const found = async (r) =>
        numbersIn(await Model.find(mongooseWhere(reading({ r }, { id: String(ada) }), Model)));
      expect([await found(ownedBy("id")), await found(matches({ rank: 2 }))]).toStrictEqual([[1], [2]]);
      await expect(found(matches({ cost: 19 }))).rejects.toThrow("has a getter");
    });

    test("a deny does not give a document that holds the value as another type", async () => {
      const definition = {
        n: Number,
        owner: Schema.Types.ObjectId,
        code: String,
        readers: [Schema.Types.ObjectId],
      };
      const Model = await collectionOf(definition, [
        { n: 1, owner: String(ada), code: 7, readers: [String(ada)] },
        { n: 2, owner: ben, code: "8", readers: [ben] },
      ]);
      for (const r of [matches({ owner: ada }), matches({ code: 7 }), matches({ readers: { has: ada } })])
        expect(
          numbersIn(await Model.find(mongooseWhere(reading({ r }, null, [allow("*"), deny("r")]), Model))),
        ).toStrictEqual([2]);
    });

    test("a missing key counts as the schema's constant default, in a list too", async () => {
      const Model = await collectionOf(
        {
          n: Number,
          state: { type: String, default: "DRAFT", lowercase: true },
          roles: { type: [String], default: ["user"] },
        },
        [{ n: 1 }, { n: 2, state: "live", roles: [] }],
      );
      for (const r of [matches({ state: "draft" }), matches({ roles: { has: "user" } })]) {
        expect(numbersIn(await Model.find(mongooseWhere(reading({ r }, null), Model)))).toStrictEqual([1]);
        expect(
          numbersIn(await Model.find(mongooseWhere(reading({ r }, null, [allow("*"), deny("r")]), Model))),
        ).toStrictEqual([2]);
      }
    });

    test.runIf(host.isServer)("text is compared exactly under the schema's collation", async () => {
      const Model = await collectionOf(
        { n: Number, dept: String },
        [
          { n: 1, dept: "finance" },
          { n: 2, dept: "Finance" },
        ],
        { collation: { locale: "en", strength: 2 } },
      );
      expect(
        numbersIn(await Model.find(mongooseWhere(reading({ r: matches({ dept: "finance" }) }, null), Model))),
      ).toStrictEqual([1]);
    });
  });

  describe("applyChanges", () => {
    /** Loads the one document, patches it, saves it, and gives what Mongoose sent and what is then stored. */
    async function patch(definition, stored, blueprints, sent, load = (query) => query) {
      const Model = await collectionOf(definition, [stored], { versionKey: false });
      const existing = await load(Model.findOne());
      const changes = applyChanges(
        existing,
        open(blueprints).interact({ actor: null, scope: "update", existing }).collide(sent),
      ).$getChanges();
      await existing.save();
      const { _id, ...after } = await Model.collection.findOne({});
      return { changes, after };
    }
    const part = (definition) => new Schema(definition, { _id: false });
    const secret = { type: String, select: false };

    test("a part that is kept does not go through its setter again", async () => {
      const item = container({ name: string(), cost: number(closed) });
      const { after } = await patch(
        { item: part({ name: String, cost: cents }) },
        { item: { name: "a", cost: 1900 } },
        { item },
        { item: { name: "b" } },
      );
      expect(after).toStrictEqual({ item: { name: "b", cost: 1900 } });
    });

    test("one that is sent goes through it once, though it spells what is stored", async () => {
      const { after } = await patch(
        { item: { cost: cents } },
        { item: { cost: 1900 } },
        { item: container({ cost: number() }) },
        { item: { cost: 1900 } },
      );
      expect(after).toStrictEqual({ item: { cost: 190_000 } });
    });

    test.each([{ hint: "a", hash: "H" }, { hash: "H" }])(
      "a nested field that was not selected is not erased from %j",
      async (auth) => {
        const { changes, after } = await patch(
          { auth: { hint: String, hash: secret } },
          { auth },
          { auth: container({ hint: string(), hash: string(closed) }) },
          { auth: { hint: "b" } },
        );
        expect([changes, after]).toStrictEqual([
          { $set: { "auth.hint": "b" } },
          { auth: { hint: "b", hash: "H" } },
        ]);
      },
    );

    test("nor is a subdocument that was not selected at all", async () => {
      const patching = patch(
        { auth: { type: part({ hint: String, hash: String }), select: false } },
        { auth: { hash: "H" } },
        { auth: container({ hint: string() }) },
        { auth: { hint: "b" } },
      );
      await expect(patching).rejects.toThrow('select("+auth")');
    });

    test("maps, mixed values, polys and stored keys change leaf by leaf", async () => {
      const definition = {
        m: { type: Map, of: Number },
        x: Schema.Types.Mixed,
        pay: part({ kind: String, vat: String, fee: cents }),
        old_name: { a_b: String },
      };
      const stored = {
        m: { a: 1, b: 2 },
        x: { keep: 1, n: 1 },
        pay: { kind: "firm", vat: "1", fee: 500 },
        old_name: { a_b: "a" },
      };
      const blueprints = {
        m: dictionary(number()),
        x: container({ n: number() }),
        pay: poly("kind", { firm: container({ vat: string() }) }),
        name: container({ ab: string({ storedAs: "a_b" }) }, { storedAs: "old_name" }),
      };
      const { changes } = await patch(definition, stored, blueprints, {
        m: { a: null, c: 3 },
        x: { n: 2 },
        pay: { vat: "2" },
        name: { ab: "b" },
      });
      expect(changes).toStrictEqual({
        $set: { "m.c": 3, "x.n": 2, "pay.vat": "2", "old_name.a_b": "b" },
        $unset: { "m.a": 1 },
      });
    });

    test("a key with a dot stays one key, and json is replaced", async () => {
      const { after } = await patch(
        { d: {}, j: {} },
        { d: { a: { b: 1 } }, j: { old: 1 } },
        { d: dictionary(json()), j: json() },
        { d: { "a.b": 2 }, j: { new: 1 } },
      );
      expect(after).toStrictEqual({ d: { a: { b: 1 }, "a.b": 2 }, j: { new: 1 } });
    });

    describe("a keyed list", () => {
      const [a, b] = ["a", "b"].map((sku) => ({
        _id: new Types.ObjectId(),
        sku,
        name: sku,
        cost: 1900,
        code: `secret ${sku}`,
      }));
      const definition = { items: [{ sku: String, name: String, cost: cents, code: secret }] };
      const items = collection(container({ sku: string(), name: string(), cost: number(closed) }), {
        key: "sku",
        policies: [allow("*")],
      });
      const patched = async (sent, load) =>
        (await patch(definition, { items: [a, b] }, { items }, { items: sent }, load)).after.items;

      test("is edited, added to and shortened in place", async () => {
        expect(await patched([{ sku: "a" }, { sku: "b", name: "B" }])).toStrictEqual([
          a,
          { ...b, name: "B" },
        ]);
        expect(await patched([{ sku: "a" }, { sku: "b" }, { sku: "c" }])).toMatchObject([a, b, { sku: "c" }]);
        expect(await patched([{ sku: "a", name: "A" }, { sku: "b" }, { sku: "c" }])).toMatchObject([
          { ...a, name: "A" },
          b,
          { sku: "c" },
        ]);
        expect(await patched([{ sku: "b" }])).toStrictEqual([b]);
      });

      test("is reordered only if all of it was loaded", async () => {
        const sent = [{ sku: "b", name: "B" }, { sku: "c" }, { sku: "a" }];
        await expect(patched(sent)).rejects.toThrow('would erase "items.code"');
        expect(await patched(sent, (query) => query.select("+items.code"))).toMatchObject([
          { ...b, name: "B" },
          { sku: "c" },
          a,
        ]);
      });

      test("which a store does by itself", async () => {
        const Model = await collectionOf(definition, [{ items: [a, b] }]);
        const { _id } = await Model.findOne();
        await supertest(appFor(open({ items }), mongooseStore(Model)))
          .patch(`/things/${String(_id)}`)
          .send({ items: [{ sku: "b" }, { sku: "a" }] })
          .expect(200);
        expect((await Model.collection.findOne({})).items).toStrictEqual([b, a]);
      });
    });

    test("a populated path keeps its id, even that of a record which has gone", async () => {
      const Author = await collectionOf({ name: String }, [{ name: "Ada" }]);
      const [{ _id: here }, gone] = [await Author.findOne(), new Types.ObjectId()];
      const by = { type: Schema.Types.ObjectId, ref: Author.modelName };
      const stored = {
        meta: { note: "a", by: gone },
        items: [
          { sku: "a", by: here },
          { sku: "b", by: gone },
        ],
      };
      const link = ref(open({ name: string() }));
      const blueprints = {
        meta: container({ note: string(), by: link }),
        items: collection(container({ sku: string(), by: link }), { key: "sku" }),
      };
      const sent = { meta: { note: "b" }, items: [{ sku: "b" }, { sku: "a" }] };
      const { after } = await patch(
        { meta: { note: String, by }, items: [part({ sku: String, by })] },
        stored,
        blueprints,
        sent,
        (query) => query.populate("meta.by items.by"),
      );
      expect(after).toStrictEqual({ meta: { note: "b", by: gone }, items: stored.items.toReversed() });
    });

    test("a list of which only some items were loaded, and a part of a mixed value, are refused", async () => {
      const items = collection(container({ sku: string(), name: string() }), { key: "sku" });
      const stored = { items: [{ sku: "a" }, { sku: "b" }], x: { a: 1, b: 2 } };
      const patching = (sent, projection) =>
        patch(
          { items: [part({ sku: String, name: String })], x: {} },
          stored,
          { items, x: dictionary(number()) },
          sent,
          async (query) =>
            query.model.hydrate({ ...(await query.lean()), items: [{ sku: "b" }], x: { a: 1 } }, projection),
        );
      await expect(patching({ items: [{ sku: "b", name: "B" }] }, { items: { $slice: -1 } })).rejects.toThrow(
        "only some items",
      );
      await expect(patching({ x: { "c.d": 3 } }, { "x.a": 1 })).rejects.toThrow("would erase the rest of it");
    });

    test("of two items with one _id, only the one that is left out is removed", async () => {
      const _id = new Types.ObjectId();
      const items = collection(container({ sku: string() }), { key: "sku" });
      const { after } = await patch(
        { items: [{ sku: String }] },
        {
          items: [
            { _id, sku: "a" },
            { _id, sku: "b" },
          ],
        },
        { items },
        { items: [{ sku: "b" }] },
      );
      expect(after.items).toStrictEqual([{ _id, sku: "b" }]);
    });

    test("it finds the patch in a body's envelope", async () => {
      const Model = await collectionOf({ n: Number }, [{ n: 1 }]);
      const Count = open({ n: number() });
      const options = { existing: () => Model.findOne(), body: { count: Count, why: string() } };
      const route = guard(Count, options, ({ existing, collision }) =>
        applyChanges(existing, collision).save(),
      );
      await supertest(express().use(guard.bodies(), route))
        .patch("/")
        .send({ count: { n: 2 }, why: "more" })
        .expect(200, { n: 2 });
    });

    test("it takes only a document, and a collision that is ok", async () => {
      const existing = await (await collectionOf({ n: Number }, [{ n: 1 }])).findOne();
      const collide = (sent) =>
        open({ n: number() }).interact({ actor: null, scope: "update", existing }).collide(sent);
      expect(() => applyChanges(existing, collide({ n: "x" }))).toThrow("n must be a number");
      expect(() => applyChanges(existing.toObject(), collide({ n: 2 }))).toThrow("without lean()");
    });
  });

  describe("mongooseStore", () => {
    const id = string({ storedAs: "_id", policies: [allow("*", "read")] });

    test("relations see what select and populate left out, and nothing else does", async () => {
      const Person = await collectionOf({ name: String }, [{ name: "Ada" }, { name: "Ben" }]);
      const people = (await Person.find()).map(({ _id }) => _id);
      const definition = {
        ownerId: { type: String, select: false },
        banned: [{ type: Schema.Types.ObjectId, ref: Person.modelName }],
      };
      const Model = await collectionOf(definition, [{ ownerId: "cat", banned: people }]);
      const Post = open(
        {
          id,
          ownerId: string(),
          note: string({ compute: () => "yours", policies: [allow("owner", "read")] }),
          banned: collection(ref(open({ name: string() }))),
        },
        {
          relations: {
            owner: ownedBy("ownerId"),
            banned: matches({ banned: { has: ({ actor }) => actor?.id } }),
          },
          policies: [allow("*"), deny("banned")],
        },
      );
      const api = supertest(
        appFor(Post, mongooseStore(Model, { populate: { path: "banned", match: { name: "Ada" } } })),
      );
      const [post] = (await api.get("/things").set(as("cat"))).body;
      expect(post).toStrictEqual({ id: post.id, note: "yours", banned: [{ name: "Ada" }] });
      await api.patch(`/things/${post.id}`).set(as(people[1])).send({}).expect(404);
    });

    test("defaults that are made anew at each load are no conflict, and hooks of the schema run", async () => {
      const schema = new Schema(
        { n: Number, seen: { type: Date, default: Date.now }, items: [{ sku: String }], saves: Number },
        { timestamps: true },
      );
      schema.pre("save", function () {
        this.saves = (this.saves ?? 0) + 1;
      });
      const Model = await database.define("Hooked", schema);
      const _id = new Types.ObjectId();
      await Model.collection.insertOne({ _id, n: 1, items: [{ sku: "a" }] });
      const api = supertest(
        appFor(
          open(
            { id, n: number() },
            {
              relations: { any: () => true },
              policies: [allow("*", "read"), allow("any", ["update", "delete"])],
            },
          ),
          mongooseStore(Model),
        ),
      );
      await api
        .patch(`/things/${String(_id)}`)
        .send({ n: 2 })
        .expect(200);
      expect(await Model.collection.findOne({})).toMatchObject({
        n: 2,
        saves: 1,
        updatedAt: expect.any(Date),
      });
      await api.get("/things/twelve-bytes").expect(404);
      await api.delete(`/things/${String(_id)}`).expect(204);
    });

    /** A resource on one document, whose _id is 1. */
    async function serve(schema, stored, Model, options) {
      const Document = await database.define(
        `D${count++}`,
        schema.add({ _id: { type: Number, default: 2 } }),
      );
      await Document.collection.insertOne({ _id: 1, ...stored });
      const api = supertest(appFor(Model, mongooseStore(Document, options)));
      const patch = (sent, who = {}) => api.patch("/things/1").set(who).send(sent);
      return { api, patch, Document, row: () => Document.collection.findOne({ _id: 1 }) };
    }

    test("only is judged after aliases, setters and defaults, and through a nested key", async () => {
      const Org = await database.define("Org", new Schema({ _id: Number, name: String }));
      await Org.collection.insertMany([
        { _id: 1, name: "acme" },
        { _id: 2, name: "zenith" },
      ]);
      const schema = new Schema({
        o: { type: String, alias: "orgId" },
        state: { type: String, lowercase: true, default: "live" },
        home: { id: Number },
      });
      schema.virtual("org", { ref: "Org", localField: "home.id", foreignField: "_id", justOne: true });
      const relations = {
        a: ownedBy("o", "orgId"),
        b: matches({ state: { ne: "live" } }),
        c: ownedBy("org.name", "orgId"),
      };
      const Model = open(
        { orgId: string(), o: string(), state: string(), home: container({ id: number() }) },
        { relations, policies: [allow("*"), ...["a", "b", "c"].map((name) => only(name, "write"))] },
      );
      const stored = { o: "acme", state: "draft", home: { id: 1 } };
      const { api, patch, row } = await serve(schema, stored, Model);
      const acme = as("ada", { orgId: "acme" });
      for (const sent of [{ orgId: "zenith" }, { state: "LIVE" }, { home: { id: 2 } }])
        await patch(sent, acme).expect(403);
      await api
        .post("/things")
        .set(acme)
        .send({ o: "acme", home: { id: 1 } })
        .expect(403);
      expect(await row()).toStrictEqual({ _id: 1, ...stored });
      await patch({ state: "Done" }, acme).expect(200);
      await api.post("/things").set(acme).send(stored).expect(201);
    });

    test("only reads nested paths and maps, and what a hook of validation derives", async () => {
      const schema = new Schema({ n: Number, m: { orgId: String }, by: { type: Map, of: String } }).pre(
        "validate",
        function () {
          if (this.n === 9) this.m.orgId = "zenith";
        },
      );
      const relations = { a: ownedBy("m.orgId", "orgId"), b: ownedBy("by.orgId", "orgId") };
      const { patch } = await serve(
        schema,
        { m: { orgId: "acme" }, by: { orgId: "acme" } },
        open({ n: number() }, { relations, policies: [allow("*"), only("a"), only("b")] }),
      );
      const statusOf = async (n) => (await patch({ n }, as("ada", { orgId: "acme" }))).status;
      expect([await statusOf(1), await statusOf(9)]).toStrictEqual([200, 403]);
    });

    test("a query hook that populates, and an old row that lacks a required path, stop no write", async () => {
      const Writer = await database.define("Writer", new Schema({ _id: Number }));
      await Writer.collection.insertOne({ _id: 7 });
      const schema = new Schema({
        n: Number,
        by: { type: Number, ref: "Writer" },
        late: { type: String, required: true },
      }).pre(/^find/, function () {
        this.populate("by");
      });
      const { api, patch, row } = await serve(
        schema,
        { by: 7 },
        open({ n: number() }, { relations: { by: ownedBy("by") }, policies: [allow("by")] }),
      );
      await patch({ n: 1 }, as(7)).expect(200);
      expect(await row()).toStrictEqual({ _id: 1, by: 7, n: 1 });
      await api.delete("/things/1").set(as(7)).expect(204);
    });

    test("an alias of the column of softDelete must not be writable", async () => {
      const schema = new Schema({ d: { type: Date, alias: "deletedAt" } });
      await expect(serve(schema, {}, open({ deletedAt: string() }), { softDelete: "d" })).rejects.toThrow(
        'input can write "d"',
      );
    });

    test("a ref to a record that has gone is no conflict, and can be mended", async () => {
      const Person = await database.define("Person", new Schema({ _id: Number, name: String }));
      await Person.collection.insertOne({ _id: 7, name: "Ada" });
      const to = { type: Number, ref: "Person" };
      const Model = open(
        {
          n: number(),
          byId: number({ storedAs: "by", policies: [allow("*", "write")] }),
          by: ref(open({ name: string() })),
        },
        { relations: { any: () => true }, policies: [allow("*", "read"), allow("any", "update")] },
      );
      const { patch, row } = await serve(
        new Schema({ n: Number, by: to, all: [to] }),
        { by: 9, all: [7, 9] },
        Model,
        { populate: "by all" },
      );
      await patch({ n: 1 }).expect(200);
      await patch({ byId: 7 }).expect(200, { n: 1, by: { name: "Ada" } });
      expect(await row()).toMatchObject({ by: 7, all: [7, 9] });
    });

    test.each([{ options: { limit: 1 } }, { limit: 1 }, { perDocumentLimit: 1 }, { options: { skip: 2 } }])(
      "a virtual's own %j does not shorten a list of bans",
      async (limit) => {
        const Ban = await collectionOf({ postId: Number, userId: String }, [
          { postId: 1, userId: "ada" },
          { postId: 1, userId: "ben" },
        ]);
        const schema = new Schema({ n: Number });
        schema.virtual("bans", { ref: Ban.modelName, localField: "_id", foreignField: "postId", ...limit });
        const banned = matches({ bans: { some: { userId: ({ actor }) => actor?.id } } });
        const { patch } = await serve(
          schema,
          {},
          open({ n: number() }, { relations: { banned }, policies: [allow("*"), deny("banned", "update")] }),
        );
        expect((await patch({ n: 1 }, as("ben"))).status).toBe(403);
        await patch({ n: 1 }, as("cat")).expect(200);
      },
    );

    test("nor does a select that leaves out the key of an included record's bans", async () => {
      const Ban = await collectionOf({ code: String, userId: String }, [{ code: "x", userId: "ben" }]);
      const teams = new Schema({ _id: Number, name: String, code: String });
      teams.virtual("bans", { ref: Ban.modelName, localField: "code", foreignField: "code" });
      await (await database.define("Team", teams)).collection.insertOne({ _id: 1, name: "Red", code: "x" });
      const banned = matches({ bans: { some: { userId: ({ actor }) => actor?.id } } });
      const team = ref(
        open({ name: string() }, { relations: { banned }, policies: [allow("*"), deny("banned")] }),
      );
      const { api } = await serve(
        new Schema({ team: { type: Number, ref: "Team" } }),
        { team: 1 },
        open({ team }),
        { populate: { path: "team", select: "name" } },
      );
      const seenBy = async (id) => (await api.get("/things/1").set(as(id))).body;
      expect([await seenBy("ada"), await seenBy("ben")]).toStrictEqual([{ team: { name: "Red" } }, {}]);
    });

    test("a discriminator's document keeps a patch of a map, and takes its own paths alone", async () => {
      const blueprints = {
        counts: dictionary(number()),
        parts: dictionary(container({ n: number() })),
        severity: number(),
        votes: number(),
      };
      const schema = new Schema({
        counts: { type: Map, of: Number },
        parts: { type: Map, of: new Schema({ n: Number }, { _id: false }) },
      });
      const { patch, row, Document } = await serve(
        schema,
        { __t: "Bug", counts: { a: 1 }, parts: { p: { n: 1 } } },
        open(blueprints),
      );
      for (const [name, key] of [
        ["Bug", "severity"],
        ["Idea", "votes"],
      ])
        Document.discriminator(name, new Schema({ [key]: Number }));
      await patch({ counts: { a: 2, b: 3 }, parts: { p: { n: 2 } }, severity: 4 }).expect(200);
      expect(await row()).toMatchObject({ counts: { a: 2, b: 3 }, parts: { p: { n: 2 } }, severity: 4 });
      await patch({ votes: 1 }).expect(422);
    });

    test.each(["constructor", "_doc", "_bsontype", "a\0"])(
      "the key %j, which Mongoose would drop or fail on, is a 422",
      async (key) => {
        const { patch } = await serve(new Schema({ x: {} }), {}, open({ x: json() }));
        expect((await patch({ x: { inner: { [key]: "a" } } })).status).toBe(422);
      },
    );

    test("a patch that changes nothing shows what a get does, and one that a query hook hides is a success", async () => {
      const schema = new Schema({ active: Boolean, token: { type: String, select: false } }).pre(
        /^find/,
        function () {
          this.where({ active: true });
        },
      );
      const { patch } = await serve(
        schema,
        { active: true, token: "t" },
        open({ active: boolean(), token: string() }),
      );
      expect((await patch({})).body).toStrictEqual({ active: true });
      await patch({ active: false }).expect(200);
    });

    test("a key that is unset meanwhile is a conflict, and another store's write is not made twice", async () => {
      const History = await collectionOf({ n: Number }, [{ n: 0 }]);
      const history = mongooseStore(History, { model: open({ n: number() }) });
      const Document = await database.define(
        "Edited",
        new Schema({ _id: Number, n: Number, editors: [String] }),
      );
      await Document.collection.insertOne({ _id: 1, editors: ["ada"] });
      const store = mongooseStore(Document);
      async function update(...given) {
        await history.insert({ n: 1 });
        await Document.collection.updateOne({ _id: 1 }, { $unset: { editors: 1 } });
        return store.update(...given);
      }
      const Model = open(
        { n: number() },
        {
          relations: { editor: matches({ editors: { has: ({ actor }) => actor?.id } }) },
          policies: [allow("editor")],
        },
      );
      await supertest(appFor(Model, { ...store, update }))
        .patch("/things/1")
        .set(as("ada"))
        .send({ n: 1 })
        .expect(409);
      expect(await History.countDocuments({ n: 1 })).toBe(1);
    });

    test("a write that slips in just before the save is not lost", async () => {
      let intrusions = 1;
      const schema = new Schema({ meta: { a: Number, b: Number } }).pre("save", async function () {
        if (intrusions-- > 0) await this.collection.updateOne({ _id: this._id }, { $set: { "meta.b": 5 } });
      });
      const Model = await database.define("Raced", schema);
      const _id = new Types.ObjectId();
      await Model.collection.insertOne({ _id, meta: { a: 1, b: 1 } });
      const Sum = open({
        meta: container({ a: number(), b: number() }, { set: ({ a, b }) => ({ a: a + b, b }) }),
      });
      await supertest(appFor(Sum, mongooseStore(Model)))
        .patch(`/things/${String(_id)}`)
        .send({ meta: { a: 10 } })
        .expect(200);
      expect((await Model.collection.findOne({})).meta).toStrictEqual({ a: 15, b: 5 });
    });
  });
});
