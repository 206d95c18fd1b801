import { Binary, Decimal128, Long, ObjectId } from "bson";
import { Decimal } from "decimal.js";
import {
  allow,
  boolean,
  collection,
  container,
  date,
  day,
  dictionary,
  json,
  number,
  only,
  ownedBy,
  poly,
  ref,
  string,
} from "fieldgate";
import mongoose from "mongoose";
import { DataTypes, Sequelize } from "sequelize";
import { describe, expect, test } from "vitest";
import {
  adminOnly,
  as,
  modelOf,
  outcome,
  problems,
  read,
  readOnly,
  refused,
  shown,
  update,
} from "./helpers.js";

const [adaId, benId, linkId] = ["a", "b", "c"].map((digit) => digit.repeat(24));
const reject = { unauthorized: "reject" };
const overTheWire = (value) => JSON.parse(JSON.stringify(value));

// prettier-ignore
describe.each([
  ["an ObjectId", string(), new ObjectId(adaId), adaId],
  ["Mongoose's ObjectId", string(), new mongoose.Types.ObjectId(adaId), adaId],
  ["a Decimal", number(), new Decimal("12.50"), 12.5],
  ["a long Decimal", string(), new Decimal("0.1234567890123456789012"), "0.1234567890123456789012"],
  ["a Decimal128", number(), Decimal128.fromString("12.50"), 12.5],
  ["a Long", number(), Long.fromNumber(42), 42],
  ["a large Long", string(), Long.fromString("9007199254740993"), "9007199254740993"],
  ["a bigint", string(), 9007199254740993n, "9007199254740993"],
])("%s", (_, it, stored, plain) => {
  test("is read as its primitive", () => {
    expect(shown(it, stored)).toBe(plain);
    expect(shown(collection(it), [stored])).toEqual([plain]);
  });

  test("is echoed by that primitive, and a merge keeps it as it is", () => {
    const Model = modelOf({ box: container({ it, other: string() }) });
    const existing = { box: { it: stored } };
    expect(outcome(update(Model, existing, { box: { it: plain } }, reject))).toStrictEqual({});
    expect(update(Model, existing, { box: { it: plain, other: "a" } }).value.box.it).toBe(stored);
  });
});

test("a Long or a Decimal that a number cannot hold is an issue", () => {
  expect(shown(number(), Long.fromString("9007199254740993"))).toEqual(refused("type"));
  expect(shown(number(), new Decimal("9007199254740993"))).toEqual(refused("type"));
});

test("ids inside json are read as their text", () => {
  expect(shown(json(), { id: new ObjectId(adaId), at: new Date(0) })).toEqual({
    id: adaId,
    at: "1970-01-01T00:00:00.000Z",
  });
});

test("a driver's value is no container, and bytes survive a merge", () => {
  for (const stored of [new ObjectId(), Buffer.from("a")]) {
    expect(shown(container({ id: string(), s: number() }), stored)).toEqual(refused("type"));
  }
  const box = { bytes: Buffer.from("a"), binary: new Binary(Buffer.from("b")) };
  expect(
    update(modelOf({ box: container({ a: string() }) }), { box }, { box: { a: "a" } }).value,
  ).toStrictEqual({ box: { ...box, a: "a" } });
});

test("only sees the record to be stored through an instance's getters, private fields included", () => {
  class Row {
    #live = true;
    org = { id: "o1", name: "Old" };
    get live() {
      return this.#live;
    }
    get tenant() {
      return this.org.id;
    }
  }
  const Model = modelOf(
    { org: container({ id: string(), name: string() }) },
    { relations: { ours: (row) => row.live && row.tenant === "o1" }, policies: [allow("*"), only("ours")] },
  );
  expect(problems(update(Model, new Row(), { org: { name: "New" } }))).toEqual([]);
  expect(problems(update(Model, new Row(), { org: { id: "o2" } }))).toEqual([": forbidden"]);
});

describe("Mongoose documents", () => {
  const { Schema } = mongoose;
  const hiding = { toJSON: { transform: () => ({}) }, toObject: { transform: () => ({}) } };
  const Doc = mongoose.model(
    "Doc",
    new Schema(
      {
        name: String,
        password: String,
        pay: Schema.Types.Decimal128,
        joined: Date,
        address: { city: String, code: String, geo: { lat: Number } },
        card: new Schema({ kind: String, last4: String, token: String }, { _id: false, ...hiding }),
        links: [
          new Schema({ url: String, note: String, by: { type: Schema.Types.ObjectId, ref: "Doc" } }, hiding),
        ],
        tags: [String],
        titles: { type: Map, of: new Schema({ text: String, note: String }, { _id: false }) },
        free: Schema.Types.Mixed,
        boss: { type: Schema.Types.ObjectId, ref: "Doc" },
      },
      hiding,
    ),
  );
  const note = string(adminOnly);
  const User = modelOf(
    {
      id: string({ ...readOnly, storedAs: "_id" }),
      name: string(),
      password: note,
      pay: number({ policies: [allow("self")] }),
      joined: date(),
      address: container({ city: string({ required: true }), code: note }),
      card: poly("kind", { visa: container({ last4: string() }) }),
      links: collection(container({ id: string({ ...readOnly, storedAs: "_id" }), url: string(), note }), {
        key: "id",
      }),
      tags: collection(string()),
      titles: dictionary(container({ text: string(), note })),
      free: json(),
      boss: ref(() => User),
    },
    {
      relations: { self: ownedBy("_id"), led: ownedBy("boss") },
      policies: [allow("*"), only(["self", "led"], "update")],
    },
  );
  const id = (hex) => new mongoose.Types.ObjectId(hex);
  const row = () => ({
    _id: id(adaId),
    name: "Ada",
    password: "hash",
    pay: mongoose.Types.Decimal128.fromString("1.50"),
    joined: new Date(0),
    address: { city: "Oslo", code: "c", geo: { lat: 1 } },
    card: { kind: "visa", last4: "1", token: "t" },
    links: [{ _id: id(linkId), url: "u", note: "n", by: id(benId) }],
    tags: ["a"],
    titles: { en: { text: "t", note: "n" } },
    free: { a: [1] },
    boss: id(benId),
  });
  const ada = { actor: { id: adaId } };
  const visible = {
    id: adaId,
    name: "Ada",
    pay: 1.5,
    joined: new Date(0),
    address: { city: "Oslo" },
    card: { kind: "visa", last4: "1" },
    links: [{ id: linkId, url: "u" }],
    tags: ["a"],
    titles: { en: { text: "t" } },
    free: { a: [1] },
  };
  function populated() {
    const doc = Doc.hydrate(row());
    doc.boss = doc.links[0].by = Doc.hydrate({ _id: id(benId), name: "Ben", password: "hash", pay: "9" });
    return doc;
  }

  test("read as their plain rows do, with no internals", () => {
    for (const record of [row(), Doc.hydrate(row()), new Doc(row())])
      expect(read(User, record, ada).value).toStrictEqual(visible);
  });

  test("a page of them is guarded by a model of its own", () => {
    const Page = modelOf({ docs: collection(ref(User)), page: number() });
    expect(read(Page, { docs: [Doc.hydrate(row())], page: 1 }, ada).value).toStrictEqual({
      docs: [visible],
      page: 1,
    });
  });

  test("a populated one obeys its own model, and never passes as an id or as json", () => {
    expect(read(User, populated(), ada).value.boss).toStrictEqual({
      id: benId,
      name: "Ben",
      links: [],
      tags: [],
    });
    for (const boss of [string(), json()])
      expect(problems(read(modelOf({ boss }), populated()))).toEqual(["boss: type"]);
  });

  test("what was read can be sent back", () => {
    const doc = populated();
    expect(
      outcome(update(User, doc, overTheWire(read(User, doc, ada).value), { ...ada, ...reject })),
    ).toStrictEqual({});
  });

  test("an update gives plain data with every hidden part, and leaves the document alone", () => {
    const patch = {
      address: { city: "Rome" },
      card: { last4: "2" },
      links: [{ url: "new" }, { id: linkId, url: "v" }],
      tags: ["a", "b"],
      titles: { en: { text: "u" } },
    };
    const { address, card, links } = row();
    for (const doc of [row(), Doc.hydrate(row()), populated()]) {
      const modified = doc.modifiedPaths?.();
      expect(outcome(update(User, doc, patch, ada))).toStrictEqual({
        address: { ...address, city: "Rome" },
        card: { ...card, last4: "2" },
        links: [{ url: "new" }, { ...links[0], url: "v" }],
        tags: ["a", "b"],
        titles: { en: { text: "u", note: "n" } },
      });
      expect([doc.address.city, doc.modifiedPaths?.()]).toEqual(["Oslo", modified]);
    }
  });

  test("changes hold plain data too", () => {
    const { changes } = update(User, Doc.hydrate(row()), { links: [], tags: [] }, ada);
    expect(changes.map(({ before }) => before)).toStrictEqual([row().links, ["a"]]);
  });

  test("a nested path with nothing stored counts as absent", () => {
    const doc = Doc.hydrate({ _id: id(adaId) });
    expect(read(User, doc, ada).value).not.toHaveProperty("address");
    expect(
      problems(update(User, doc, { address: { code: "c" } }, { actor: { id: adaId, roles: ["admin"] } })),
    ).toEqual(["address.city: required"]);
  });

  test("a relation that asks the document's own get sees the record to be stored", () => {
    const named = (doc) => doc.get("name") === "Ada" && doc.get("address.city") === "Oslo";
    const Kept = User.extend({ relations: { named }, policies: [only("named")] });
    const attempt = (patch) => problems(update(Kept, Doc.hydrate(row()), patch, ada));
    expect([{ tags: [] }, { name: "Eve" }, { address: { city: "Rome" } }].map(attempt)).toEqual([
      [],
      [": forbidden"],
      [": forbidden"],
    ]);
  });

  test("only is tested on the document, populated or not, with the patch over it", () => {
    const Moved = modelOf(
      { name: string(), bossId: string({ storedAs: "boss" }) },
      { relations: { led: ownedBy("boss") }, policies: [allow("*"), only("led")] },
    );
    for (const doc of [Doc.hydrate(row()), populated()]) {
      expect(problems(update(Moved, doc, { name: "Eve" }, { actor: { id: benId } }))).toEqual([]);
      expect(problems(update(Moved, doc, { bossId: adaId }, { actor: { id: benId } }))).toEqual([
        ": forbidden",
      ]);
    }
  });
});

describe("Sequelize rows", () => {
  const sequelize = new Sequelize({ dialect: "postgres", dialectModule: {} });
  const { STRING, DECIMAL, BOOLEAN, DATEONLY, JSONB, INTEGER, VIRTUAL } = DataTypes;
  const Link = sequelize.define("link", { url: STRING, note: STRING }, { timestamps: false });
  const Row = sequelize.define(
    "row",
    {
      name: STRING,
      password: STRING,
      pay: DECIMAL,
      active: BOOLEAN,
      born: DATEONLY,
      address: JSONB,
      ownerId: INTEGER,
      shout: {
        type: VIRTUAL,
        get() {
          return this.getDataValue("name").toUpperCase();
        },
      },
    },
    { timestamps: false },
  );
  const include = [Row.belongsTo(Row, { as: "boss" }), Row.hasMany(Link)];
  const data = {
    id: 1,
    name: "Ada",
    password: "hash",
    pay: "1.50",
    active: 1,
    born: "1990-01-02",
    address: { city: "Oslo", code: "c", old: 1 },
    ownerId: 7,
    boss: { id: 2, name: "Ben", password: "hash", ownerId: 7 },
    links: [{ id: 3, url: "u", note: "n" }],
  };
  const build = () => Row.build(structuredClone(data), { include, isNewRecord: false });
  const note = string(adminOnly);
  const User = modelOf(
    {
      name: string(),
      shout: string(readOnly),
      password: note,
      pay: number(),
      active: boolean(),
      born: day(),
      address: container({ city: string(), code: note }),
      boss: ref(() => User),
      links: collection(container({ id: number(readOnly), url: string(), note }), { key: "id" }),
    },
    {
      relations: { owner: (row) => (row.get?.("ownerId") ?? row.ownerId) === 7 },
      policies: [allow("*"), only("owner")],
    },
  );

  test("are read through their getters, included rows too", () => {
    expect(read(User, [build()]).value).toStrictEqual([
      {
        name: "Ada",
        shout: "ADA",
        pay: 1.5,
        active: true,
        born: "1990-01-02",
        address: { city: "Oslo" },
        boss: { name: "Ben", shout: "BEN" },
        links: [{ id: 3, url: "u" }],
      },
    ]);
  });

  test("an included row never passes as an id or as json", () => {
    for (const boss of [string(), json()])
      expect(problems(read(modelOf({ boss }), build()))).toEqual(["boss: type"]);
  });

  test("what was read can be sent back", () => {
    expect(
      outcome(update(User, build(), overTheWire(read(User, build(), as()).value), reject)),
    ).toStrictEqual({});
  });

  test("an update gives plain data with every hidden part, and leaves the row alone", () => {
    const row = build();
    const { value } = update(User, row, { address: { city: "Rome" }, links: [{ id: "3", url: "v" }] });
    expect(value).toStrictEqual({
      address: { ...data.address, city: "Rome" },
      links: [{ id: 3, url: "v", note: "n" }],
    });
    expect(row.address).toEqual(data.address);
  });

  test("a relation that asks the row's own get sees the record to be stored", () => {
    const Movable = User.extend({ blueprints: { ownerId: number() } });
    expect(problems(update(Movable, build(), { ownerId: 8 }))).toEqual([": forbidden"]);
  });
});
