// What is Prisma's own: its clients, and its types.
import { allow, deny, json, matches, model, number, ownedBy, string } from "fieldgate";
import { prismaStore, prismaWhere } from "fieldgate/prisma";
import supertest from "supertest";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { failureOf, TSC } from "../package/tools.js";
import { HOSTS } from "./hosts/index.js";
import { appFor, as, thingModel } from "./support.js";

const hosts = HOSTS.filter(({ orm }) => orm === "prisma");
const open = (blueprints, more) => model({ name: "M", policies: [allow("*")], blueprints, ...more });

test("what is no generated client is a mistake at set-up", () => {
  expect(() => prismaStore({ post: { findMany() {} } }, "post")).toThrow(
    "not given a model of a generated Prisma client",
  );
});

test.runIf(hosts.length > 0)("the types fit a generated client", async () => {
  expect(await failureOf(TSC, "-p", "test/prisma")).toBe("");
});

describe.each(hosts)("$name", (host) => {
  let database;
  beforeAll(async () => void (database = await host.open()));
  beforeEach(() =>
    database.fill({
      things: [
        { id: 1, ownerId: "ada", status: "draft", meta: { a: 7 } },
        { id: 2, ownerId: "ben", status: "draft", parentId: 1, meta: { a: 7 } },
      ],
    }),
  );
  afterAll(() => database?.close());

  test("relations see what the client omits, and the response does not", async () => {
    const prisma = await database.connect({ omit: { thing: { ownerId: true } } });
    onTestFinished(() => prisma.$disconnect());
    const { body } = await supertest(appFor(thingModel(host), prismaStore(prisma, "thing")))
      .get("/things")
      .set(as("ada"));
    expect(body.map(({ id, ownerId }) => [id, ownerId])).toStrictEqual([[1, undefined]]);
  });

  test("an extended client serves, and so does that of a resource's own transaction", async () => {
    const prisma = database.prisma.$extends({});
    const transaction = (work) => prisma.$transaction((tx) => work(prismaStore(tx, "thing")));
    for (const [title, options] of [
      ["a", {}],
      ["b", { transaction }],
    ]) {
      await supertest(appFor(thingModel(host), prismaStore(prisma, "thing"), options))
        .patch("/things/1")
        .set(as("ada"))
        .send({ title })
        .expect(200);
      expect((await database.rows())[0].title).toBe(title);
    }
  });

  test("input is never taken for one of Prisma's operations, nor for one of its nulls", async () => {
    const api = supertest(
      appFor(open({ level: json(), meta: json(), big: string(), price: string() }), database.store()),
    );
    await api
      .patch("/things/1")
      .send({ level: { increment: 1 } })
      .expect(422);
    await api.patch("/things/1").send({ big: "7abc" }).expect(422);
    await api.patch("/things/1").send({ price: "12,50" }).expect(422);
    const sent = { meta: "DbNull", big: "7", price: "12.5" };
    expect((await api.patch("/things/1").send(sent)).body).toMatchObject(sent);
  });

  test("a test of a JSON type under every, which Prisma would widen, is an error", () => {
    const relations = { r: matches({ children: { some: { "meta.a": 7 } } }), self: ownedBy("id") };
    const interaction = open({ id: number() }, { relations, policies: [allow("*"), deny("r")] }).interact({
      actor: null,
      scope: "read",
    });
    expect(() => prismaWhere(interaction, database.prisma.thing)).toThrow("cannot tell the type of a value");
  });

  test("the id must be unique", () => {
    expect(() => database.store({ id: "title" })).toThrow('"title" is not unique');
  });
});
