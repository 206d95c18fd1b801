// A decimal keeps every digit in every form of storage, and is filtered and sorted by its value or not at all.
import * as mysql from "drizzle-orm/mysql-core";
import * as pg from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";
import {
  allow,
  collection,
  container,
  decimal,
  DefinitionError,
  deny,
  matches,
  model,
  number,
  string,
} from "fieldgate";
import { drizzleStore, drizzleWhere } from "fieldgate/drizzle";
import { mongooseStore, mongooseWhere } from "fieldgate/mongoose";
import { sqlWhere } from "fieldgate/where";
import mongoose from "mongoose";
import supertest from "supertest";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { issuesOf } from "../express/support.js";
import { HOSTS } from "./hosts/index.js";
import { appFor } from "./support.js";

const { Decimal128, Mixed } = mongoose.Schema.Types;

const SHORT = ["10", "-9.5", "12.50", "0.00", "9.5", "-10.25", "12.5", "0.05", "-0.05", "100", "99.99"];
const TINY = ["0.0000001", "-0.00000012"];
const LONG = ["0.1", "0.10000000000000000001", "9007199254740993", "9007199254740992.5", "-9007199254740993"];
const BOUNDS = [
  "12.500",
  "0",
  "-9.50",
  "99.9",
  "-0.051",
  "0.1",
  "9007199254740993",
  "12.50000000000000000001",
  `9.4${"9".repeat(45)}`,
  `1${"0".repeat(400)}`,
  `-0.${"0".repeat(400)}1`,
];

function exact(text) {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(500, "0"));
}

const OPERATORS = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
};

/** A table with a `price` of exact numbers, a `title` of text, a `ratio` of floats, and `meta` for JSON. */
async function tableOn({ orm, dialect }, database) {
  if (orm === "prisma") {
    return {
      store: database.store(),
      clear: () => database.fill({}),
      rows: database.rows,
      idsFor: (interaction) => database.ids(database.where(interaction)),
    };
  }
  if (orm === "mongoose") {
    const paths = {
      _id: Number,
      price: Decimal128,
      title: String,
      ratio: Number,
      meta: Mixed,
      tags: [String],
    };
    const Price = await database.define("Price", new mongoose.Schema(paths));
    return {
      store: mongooseStore(Price),
      clear: () => Price.collection.deleteMany({}),
      rows: () => Price.find(),
      idsFor: async (interaction) =>
        (await Price.find(mongooseWhere(interaction, Price))).map(({ _id }) => _id),
    };
  }
  const json = () => sqlite.text({ mode: "json" });
  const size = { precision: 50, scale: 20 };
  const [define, id, price, title, ratio, meta, tags] = {
    sqlite: [
      sqlite.sqliteTable,
      sqlite.integer(),
      sqlite.numeric(),
      sqlite.text(),
      sqlite.real(),
      json(),
      json(),
    ],
    postgres: [
      pg.pgTable,
      pg.integer(),
      pg.numeric(),
      pg.text(),
      pg.doublePrecision(),
      pg.jsonb(),
      pg.numeric().array(),
    ],
    mysql: [
      mysql.mysqlTable,
      mysql.int(),
      mysql.decimal(size),
      mysql.text(),
      mysql.double(),
      mysql.json(),
      mysql.json(),
    ],
  }[dialect];
  const table = define("prices", { id: id.primaryKey(), price, title, ratio, meta, tags });
  const columns = ["id", "price", "title", "ratio", "meta", "tags"].map(
    (key) => `${key} ${table[key].getSQLType()}`,
  );
  const { db, raw } = database;
  await raw.query(`create table prices (${columns.join(", ")})`);
  return {
    store: drizzleStore(db, table),
    clear: () => db.delete(table),
    rows: () => db.select().from(table),
    idsFor: async (interaction) =>
      (await db.select().from(table).where(drizzleWhere(interaction, table))).map((row) => row.id),
  };
}

describe.each(HOSTS)("$name", (host) => {
  const { orm, dialect } = host;
  const value = () => decimal({ nullable: true });
  const Price = model({
    name: "Price",
    policies: [allow("*")],
    blueprints: {
      id: number({ storedAs: orm === "mongoose" ? "_id" : "id" }),
      price: value(),
      title: value(),
      ratio: value(),
      meta: container({ cost: value(), note: string(), costs: collection(decimal()) }),
      tags: collection(decimal()),
    },
  });
  let database, table, server, api;
  beforeAll(async () => {
    database = await host.open();
    table = await tableOn(host, database);
    server = appFor(Price, table.store).listen(0, "127.0.0.1");
    api = supertest(server);
  });
  afterAll(() => {
    server?.close();
    return database?.close();
  });

  const idsAt = async (query) => (await api.get(`/things?${query}`).expect(200)).body.map(({ id }) => id);
  const holding = (path, text) => path.split(".").reduceRight((inside, key) => ({ [key]: inside }), text);
  const filterOn = (path) => `filter[${path.replace(".", "][")}]`;

  /** Stores each value in a row whose id is its index, and gives what is read back. */
  async function fill(path, values) {
    await table.clear();
    const read = [];
    for (const [id, text] of values.entries()) {
      const { body } = await api
        .post("/things")
        .send({ id, ...holding(path, text) })
        .expect(201);
      read.push(path.split(".").reduce((above, key) => above[key], body));
    }
    return read;
  }

  const ALL = [...SHORT, ...TINY, ...LONG];
  const isMingo = orm === "mongoose" && !host.isServer;
  const PLACES = [
    {
      path: "price",
      values: dialect === "sqlite" ? [...SHORT, ...TINY] : orm === "prisma" ? SHORT : ALL,
      // mingo does not know the value of a Decimal128.
      isUnknown: isMingo,
      mostDigits: orm === "mongoose" ? 34 : Infinity,
    },
    { path: "ratio", values: [...SHORT, ...TINY, "0.1"] },
    { path: "title", values: ALL, isText: true, mostDigits: orm === "mongoose" ? 80 : Infinity },
    { path: "meta.cost", values: ALL, isText: true, mostDigits: orm === "mongoose" ? 34 : Infinity },
  ];

  describe.each(PLACES)("in $path", ({ path, values, isText, isUnknown, mostDigits = Infinity }) => {
    const idsOf = (passes) => values.flatMap((text, id) => (passes(exact(text)) ? [id] : []));
    const filter = filterOn(path);
    let read;
    beforeAll(async () => void (read = await fill(path, [...values, null])));

    test("every digit comes back", () => {
      const kept = (text) => (isText ? text : exact(text));
      expect(read.slice(0, -1).map(kept)).toStrictEqual(values.map(kept));
      expect(read.at(-1)).toBeNull();
    });

    const [canFilter, canSort] = [!isText || orm !== "prisma", !isText || orm === "drizzle"];

    test.runIf(!canSort)("what cannot go by the value is a 400", async () => {
      const filters = canFilter ? [] : ["eq", "ne", "gt", "in"].map((op) => `${filter}[${op}]=1`);
      for (const query of [`sort=${path}`, ...filters]) await api.get(`/things?${query}`).expect(400);
      expect(await idsAt(`${filter}[null]=true`)).toStrictEqual([values.length]);
    });

    test.runIf(canFilter && !isUnknown)("a filter goes by the value", async () => {
      const call = { interaction: Price.interact({ actor: null, scope: "read" }) };
      for (const bound of BOUNDS) {
        for (const [op, passes] of Object.entries(OPERATORS)) {
          const ids = await table.store
            .list({ filter: [{ path: path.split("."), op, value: bound }] }, call)
            .then(
              (rows) => rows.map(({ id }) => Number(id)),
              (error) => error,
            );
          if (ids.status === 400 && bound.length > mostDigits) continue;
          const expected = idsOf((each) => passes(each, exact(bound)));
          if (op === "ne") expected.push(values.length);
          expect({ op, bound, ids }).toStrictEqual({ op, bound, ids: expected });
        }
      }
      expect(await idsAt(`${filter}[in]=12.5,-9.500,0,7`)).toStrictEqual([1, 2, 3, 6]);
    });

    test.runIf(canSort && !isUnknown)("a sort goes by the value", async () => {
      for (const [sign, factor] of [
        ["", 1],
        ["-", -1],
      ]) {
        const expected = [...values.keys()].sort((a, b) => {
          const difference = exact(values[a]) - exact(values[b]);
          return factor * (Number(difference > 0n) - Number(difference < 0n));
        });
        expect(await idsAt(`sort=${sign}${path}&${filter}[null]=false`)).toStrictEqual(expected);
      }
    });

    test.skipIf(isUnknown)("matches gives the rows for which can is true, or throws", async () => {
      const targets = [{ rows: await table.rows(), idsFor: table.idsFor }];
      if (orm === "drizzle" && (path === "price" || path === "title")) {
        const idsFor = async (interaction) => {
          const { text, values: parameters } = sqlWhere(interaction, { dialect });
          return (await database.raw.query(`select id from prices where ${text}`, parameters)).map(
            ({ id }) => id,
          );
        };
        targets.push({ rows: await database.raw.query("select * from prices"), idsFor });
      }
      const conditions = [
        ...["12.50", "12.5", "1e-7", "0.0000001", "10"].map((eq) => ({ eq })),
        ...["0", "0.1", "9007199254740992.6", `9.4${"9".repeat(45)}`].flatMap((bound) => [
          { gt: bound },
          { lte: bound },
        ]),
      ];
      let compared = 0;
      for (const { rows, idsFor } of targets) {
        for (const condition of conditions) {
          for (const policies of [[allow("r")], [allow("*"), deny("r")]]) {
            const Matched = Price.extend({ relations: { r: matches({ [path]: condition }) }, policies });
            const options = { actor: null, scope: "read" };
            const found = await (async () => idsFor(Matched.interact(options)))().catch((error) => error);
            if (found instanceof DefinitionError && orm !== "drizzle") continue;
            const open = rows.filter((existing) => Matched.interact({ ...options, existing }).can());
            expect({ condition, ids: Array.isArray(found) ? new Set(found) : found }).toStrictEqual({
              condition,
              ids: new Set(open.map(({ id }) => Number(id))),
            });
            compared++;
          }
        }
      }
      expect(compared).toBeGreaterThan(4);
    });
  });

  test.each(["tags", "meta.costs"])(
    "a filter on the list %s is about the value of one item",
    async (path) => {
      await fill(path, [["12.50", "-1"], ["9.5", "13"], []]);
      const filter = filterOn(path);
      if (orm === "prisma") return api.get(`/things?${filter}=12.5`).expect(400);
      expect(await idsAt(`${filter}=12.5`)).toStrictEqual([0]);
      expect(await idsAt(`${filter}[ne]=12.500`)).toStrictEqual([1, 2]);
      expect(await idsAt(`${filter}[gt]=12.5`)).toStrictEqual([1]);
      expect(await idsAt(`${filter}[lt]=2`)).toStrictEqual([0]);
    },
  );

  test.skipIf(orm === "prisma")("numbers that others left in JSON are found beside the text", async () => {
    await table.clear();
    const stored = [12.5, "12.50", 9, 1e-7, "10", ...(orm === "drizzle" ? ["+.125e2"] : [])];
    for (const [id, cost] of stored.entries())
      await table.store.insert(
        { [orm === "mongoose" ? "_id" : "id"]: id, meta: { cost } },
        { interaction: Price.interact({ actor: null, scope: "create" }) },
      );
    const twelves = orm === "drizzle" ? [0, 1, 5] : [0, 1];
    expect(await idsAt("filter[meta][cost]=12.5")).toStrictEqual(twelves);
    expect(await idsAt("filter[meta][cost][lt]=10")).toStrictEqual([2, 3]);
    const { status, body } = await api.get("/things?sort=meta.cost");
    expect(body.map?.(({ id }) => id) ?? status).toStrictEqual(
      orm === "drizzle" ? [3, 2, 4, ...twelves] : 400,
    );
  });

  test.skipIf(orm === "prisma")("the largest filter is answered or refused, and never fails", async () => {
    await fill("meta.cost", ["0"]);
    for (const query of [
      Array(100).fill("filter[meta][cost][ne]=0").join("&"),
      `filter[meta][cost][in]=${Array.from({ length: 1000 }, (_, at) => `${at + 1}e900`).join()}`,
    ]) {
      const { status, body } = await api.get(`/things?${query}`);
      expect(status === 400 ? [] : body).toStrictEqual([]);
    }
  });

  test("a value that its column would round is refused", async () => {
    await fill("price", ["1"]);
    const tooLong = { ratio: "0.10000000000000000001", price: `0.${"1".repeat(35)}` };
    // A numeric of PostgreSQL's that has no scale rounds nothing.
    if (orm === "drizzle" && dialect === "postgres") delete tooLong.price;
    for (const [key, text] of Object.entries(tooLong)) {
      for (const response of [
        await api.patch("/things/0").send({ [key]: text }),
        await api.post("/things").send({ id: 1, [key]: text }),
      ])
        expect([response.status, issuesOf(response)]).toStrictEqual([422, [`/${key} type`]]);
    }
  });

  test("an echo in another scale writes nothing, and a patch beside it or of it meets no conflict", async () => {
    await table.clear();
    await api
      .post("/things")
      .send({ id: 0, price: "12.50", title: "12.50", meta: { cost: "12.50" } })
      .expect(201);
    const patch = async (body) => (await api.patch("/things/0").send(body).expect(200)).body;
    const { price } = await patch({});
    expect(await patch({ price: "12.500", title: 12.5, meta: { cost: "12.5", note: "a" } })).toMatchObject({
      price,
      title: "12.50",
      meta: { cost: "12.50", note: "a" },
    });
    expect(exact((await patch({ price: "7.25" })).price)).toBe(exact("7.25"));
  });
});

describe.each(HOSTS.filter(({ name }) => name === "Mongoose on MongoDB"))("$name", (host) => {
  test("defaults, setters, subdocuments and a Decimal128 in Mixed go by value too", async ({
    onTestFinished,
  }) => {
    const database = await host.open();
    onTestFinished(database.close);
    const same = (each) => each;
    const Stored = await database.define(
      "Stored",
      new mongoose.Schema({
        _id: Number,
        fee: { type: Decimal128, default: "2.50" },
        tip: { type: String, default: "2.50", trim: true },
        steps: [{ type: Decimal128, set: same }],
        meta: Mixed,
        lines: [{ ratio: Number }],
      }),
    );
    const of = (text) => new mongoose.Types.Decimal128(text);
    await Stored.collection.insertMany([
      { _id: 1, steps: [of("1"), of("3")], meta: { cost: of("0.10") } },
      { _id: 2, fee: of("10"), tip: "10", steps: [of("2.0")], meta: { cost: 0.2 } },
    ]);
    const blueprints = {
      id: number({ storedAs: "_id" }),
      fee: decimal(),
      tip: decimal(),
      steps: collection(decimal()),
      meta: container({ cost: decimal() }),
      lines: collection(container({ ratio: decimal() })),
    };
    const api = supertest(
      appFor(model({ name: "M", policies: [allow("*")], blueprints }), mongooseStore(Stored)),
    );
    const found = {};
    const expected = {
      "[fee]=2.5": [1],
      "[fee][gt]=2.5": [2],
      "[tip]=2.5": [1],
      "[tip][ne]=2.5": [2],
      "[tip][lt]=3": [1],
      "[steps]=2": [2],
      "[steps][ne]=2": [1],
      "[meta][cost]=0.1": [1],
      "[meta][cost][ne]=0.1": [2],
      "[meta][cost][gte]=0.1": [1, 2],
    };
    for (const filter of Object.keys(expected)) {
      const { body } = await api.get(`/things?filter${filter}`);
      found[filter] = body.map?.(({ id }) => id) ?? body;
    }
    expect(found).toStrictEqual(expected);
    await api
      .patch("/things/1")
      .send({ lines: [{ ratio: "0.10000000000000000001" }] })
      .expect(422);
  });
});
