import {
  choice,
  collection,
  container,
  dictionary,
  json,
  matches,
  number,
  ownedBy,
  poly,
  ref,
  reserve,
  string,
} from "fieldgate";
import { applyChanges } from "fieldgate/mongoose";
import mongoose from "mongoose";
import { describe, expect, test } from "vitest";
import { modelOf } from "../core/helpers.js";
import { keepInMingo } from "../databases/hosts/mingo.js";
import { answerOf, closed, readOf, updateOf, updating } from "./support.js";

const { Schema, Types, mongo } = mongoose;
let models = 0;
const modelFor = (paths, options) => mongoose.model(`Row${models++}`, new Schema(paths, options));
const documentOf = (paths, row, options) => modelFor(paths, options).hydrate(row);
const part = (paths, options) => new Schema(paths, { _id: false, ...options });

describe("a nested path", () => {
  const paths = { box: { a: Number, inner: { b: Number } } };
  const inner = container({ b: number() }, { nullable: true });

  describe.each([
    ["a container", container({ a: number(), inner }, { nullable: true })],
    [
      "a container with get",
      container({ a: number() }, { nullable: true, get: (box) => ({ a: box.a ?? 0 }) }),
    ],
    ["a dictionary", dictionary(json({ nullable: true }), { nullable: true })],
    ["json", json({ nullable: true })],
  ])("as %s", (_, box) => {
    test.each([{}, { box: null }, { box: { a: 1 } }, { box: { a: 1, inner: null } }, { box: { stray: 1 } }])(
      "reads and updates as the lean row %j does",
      (row) => {
        expect(readOf({ box }, documentOf(paths, row))).toStrictEqual(readOf({ box }, row));
        for (const patch of [{ box: { a: 2 } }, { box: { inner: { b: 2 } } }, { box: null }])
          expect(updateOf({ box }, documentOf(paths, row), patch)).toStrictEqual(
            updateOf({ box }, row, patch),
          );
      },
    );
  });

  test("that is empty is an object where the schema stores it so", () => {
    const fields = { box: container({ a: number() }) };
    expect(readOf(fields, documentOf(paths, { box: {} }))).toStrictEqual({});
    expect(readOf(fields, documentOf(paths, { box: {} }, { minimize: false }))).toStrictEqual({ box: {} });
  });

  test("that holds null is null outside its document too", () => {
    expect(readOf({ inner }, { inner: documentOf(paths, { box: null }).box })).toStrictEqual({ inner: null });
  });
});

test("a key that the schema lacks is read, but never past a getter that hides its path", () => {
  const paths = { hash: { type: String, get: () => undefined }, box: { a: Number } };
  const document = documentOf(paths, { hash: "h", score: 2, save: 3, ownerId: "u1", box: { rank: 4 } });
  const fields = { hash: string(), score: number(), save: number(), box: container({ rank: number() }) };
  expect(readOf(fields, document)).toStrictEqual({ score: 2, save: 3, box: { rank: 4 } });
  expect(answerOf(ownedBy("ownerId"), document)).toBe(true);
});

test("a declared field reads its getter or virtual, and a merge keeps what is stored", () => {
  const inCents = { type: Number, get: (cents) => cents / 100, set: (price) => price * 100 };
  const Item = part({ name: String, cost: inCents, past: [inCents] });
  Item.virtual("label").get(function () {
    return `#${this.name}`;
  });
  const document = documentOf({ item: Item }, { item: { name: "a", cost: 1900, past: [500] } });
  const item = container({ name: string(), cost: number(), past: collection(number()), label: string() });
  expect(readOf({ item }, document).item).toStrictEqual({ name: "a", cost: 19, past: [5], label: "#a" });

  const collision = updating(modelOf({ item }), document).collide({ item: { name: "b" } });
  expect(collision.value.item).toStrictEqual({ name: "b", cost: 1900, past: [500] });
  expect(applyChanges(document, collision).$getChanges()).toStrictEqual({ $set: { "item.name": "b" } });
});

test("a Map is read and merged as a container or a poly", () => {
  const paths = { box: { type: Map, of: String } };
  const row = { box: { kind: "one", a: "a", secret: "s" } };
  const one = container({ a: string(), secret: string(closed) });
  for (const box of [one, poly("kind", { one })]) {
    expect(readOf({ box }, documentOf(paths, row))).toStrictEqual(readOf({ box }, row));
    expect(updateOf({ box }, documentOf(paths, row), { box: { a: "b" } }).box).toStrictEqual({
      ...row.box,
      a: "b",
    });
  }
});

test("a buffer is what the lean row's Binary is", () => {
  const bytes = Buffer.from([0xab, 1]);
  const row = { key: new mongo.Binary(bytes), list: [{ id: new mongo.Binary(bytes), a: 1 }] };
  const document = documentOf({ key: Buffer, list: [part({ id: Buffer, a: Number })] }, row);
  const list = collection(container({ id: string(), a: number() }), { key: "id" });
  for (const record of [row, document]) {
    expect(readOf({ key: string(), list }, record)).toStrictEqual({
      key: "qwE=",
      list: [{ id: "ab01", a: 1 }],
    });
    expect(answerOf(ownedBy("key"), record, { id: bytes })).toBe(true);
    expect(answerOf(matches({ key: "ab01" }), record)).toBe(true);
    const [item] = updateOf({ list }, record, { list: [{ id: "ab01", a: 2 }] }).list;
    expect([item.id._bsontype, item.id.toString("hex"), item.a]).toEqual(["Binary", "ab01", 2]);
  }
});

describe("populated paths", async () => {
  const User = keepInMingo(modelFor({ name: String, password: String }));
  const link = { type: Schema.Types.ObjectId, ref: User.modelName };
  const paths = { note: String, by: link, all: [link] };
  const Post = keepInMingo(
    modelFor({ nested: paths, single: part(paths), list: [part(paths)], bosses: [link] }),
  );
  const [ada, gone] = [(await User.create({ name: "Ada", password: "secret" }))._id, new Types.ObjectId()];
  const stored = { note: "a", by: gone, all: [gone, ada] };
  const { _id } = await Post.create({ nested: stored, single: stored, list: [stored], bosses: [ada] });
  const path = "nested.by nested.all single.by single.all list.by list.all bosses";
  const load = (options) => Post.findById(_id).populate({ path, options });
  const asText = (value) => JSON.parse(JSON.stringify(value));

  test.each([{}, { lean: true }])(
    "are kept as their ids, also where no record was found, under %j",
    async (options) => {
      const box = container({ note: string(), by: ref(modelOf({ name: string() })) });
      const list = collection(container({ note: string(), rank: number() }), { key: "note" });
      const patch = { nested: { note: "b" }, single: { note: "b" }, list: [{ note: "a", rank: 1 }] };
      const changed = { ...stored, note: "b" };
      expect(asText(updateOf({ nested: box, single: box, list }, await load(options), patch))).toStrictEqual(
        asText({ nested: changed, single: changed, list: [{ ...stored, rank: 1 }] }),
      );
    },
  );

  test("never show their records through json", async () => {
    const fields = { nested: json(), single: json(), list: json() };
    expect(readOf(fields, await load())).toStrictEqual(
      asText({ nested: stored, single: stored, list: [stored] }),
    );
    expect(readOf({ bosses: json() }, await load())).toEqual(["bosses: type"]);
  });
});

describe("another document", () => {
  const User = modelFor({ name: String, secret: String });
  const ann = () => new User({ name: "Ann", secret: "s" });

  test("is not opened by json where it was put into a Mixed path", () => {
    const document = new (modelFor({ box: { any: Schema.Types.Mixed } }))({ box: { any: ann() } });
    expect(readOf({ box: json() }, document)).toEqual(["box: type"]);
  });

  test("is read through a dictionary of refs on a nested path", () => {
    const document = new (modelFor({ who: { a: { type: Types.ObjectId, ref: User } } }))({
      who: { a: ann() },
    });
    expect(readOf({ who: dictionary(ref(modelOf({ name: string() }))) }, document)).toEqual({
      who: { a: { name: "Ann" } },
    });
  });
});

test("a choice that was not selected may hold a reserved value", () => {
  const role = choice(["member", "admin"], { policies: [reserve("admin", "admin")] });
  const fields = { role, box: container({ role }), tags: collection(role) };
  const Row = modelFor({ role: String, box: { role: String }, tags: [String] });
  const patch = { role: "member", box: { role: "member" }, tags: ["member"] };
  const unselected = Row.hydrate({}, { role: 0, "box.role": 0, tags: 0 });
  expect(updateOf(fields, unselected, patch)).toEqual([
    "role: forbidden",
    "box.role: forbidden",
    "tags: forbidden",
  ]);
  expect(updateOf(fields, Row.hydrate({}), patch)).toEqual(patch);
});

test("a keyed list that was not selected is not erased", () => {
  const document = modelFor({ name: String, rows: [part({ id: String, note: String })] }).hydrate(
    { name: "a" },
    { name: 1 },
  );
  const Model = modelOf({
    rows: collection(container({ id: string(), note: string(closed) }), { key: "id" }),
  });
  const collision = updating(Model, document).collide({ rows: [{ id: "1" }] });
  expect(() => applyChanges(document, collision)).toThrow(/select/);
});

test("a record that was added to a populated list and saved is among its ids", async () => {
  const User = keepInMingo(modelFor({ name: String }));
  const Team = keepInMingo(
    modelFor({ box: { users: [{ type: Schema.Types.ObjectId, ref: User.modelName }] } }),
  );
  const [ann, bob] = [await User.create({ name: "Ann" }), await User.create({ name: "Bob" })];
  const { _id } = await Team.create({ box: { users: [ann._id] } });
  const team = await Team.findById(_id).populate("box.users");
  team.box.users.push(bob);
  await team.save();
  expect(readOf({ box: json() }, team)).toEqual({ box: { users: [ann.id, bob.id] } });
});
