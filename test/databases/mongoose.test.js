// What is Mongoose's own: ids, setters, paths that are not selected, and documents that are changed in place.
import {
  allow,
  collection,
  container,
  deny,
  dictionary,
  json,
  matches,
  model,
  number,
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
import { appFor, as } from "./support.js";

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

    test("a missing key counts as the schema's constant default, in a list too", async () => {
      const Model = await collectionOf(
        {
          n: Number,
          state: { type: String, default: "draft" },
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
