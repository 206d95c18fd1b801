// Stamps, transient fields, parsers, decimals, reserves and typed poly keys, through real requests.
import {
  allow,
  choice,
  collection,
  container,
  decimal,
  json,
  min,
  model,
  number,
  poly,
  reserve,
  string,
} from "fieldgate";
import { describe, expect, test, vi } from "vitest";
import { entriesOf, parsersOf } from "./forms.js";
import { as, guard, issuesOf, open, route, serve, show, VERSIONS } from "./support.js";

const showBody = show((req) => req.body);

/** A store of one row. */
function storeOf(row) {
  return {
    list: vi.fn(() => [row]),
    find: () => row,
    insert: (value) => value,
    update: vi.fn((_id, value) => ({ ...row, ...value })),
    remove() {},
  };
}

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const resource = (Model, store) => serve(express, (app) => app.use(guard.resource(Model, store)));

  test("a stamp follows a change, and takes no input", async () => {
    const Note = open("Note", { text: string(), editor: string({ stamp: ({ actor }) => actor.id }) });
    const store = storeOf({ text: "a", editor: "ada" });
    const send = async (method, path, sent) =>
      (await resource(Note, store)[method](path).set(as("kim")).send(sent)).body;
    expect(await send("patch", "/1", { text: "a", editor: "x" })).toStrictEqual({ text: "a", editor: "ada" });
    expect(store.update).not.toHaveBeenCalled();
    expect(await send("patch", "/1", { text: "b", editor: "x" })).toStrictEqual({ text: "b", editor: "kim" });
    expect(await send("post", "/", { editor: "x" })).toStrictEqual({ editor: "kim" });
  });

  describe("a transient field", () => {
    const Account = open("Account", {
      name: string(),
      email: string(),
      current: string({ transient: true, requiredWith: ["email"] }),
    });
    const account = { name: "Ada", email: "a@example.org", current: "stored by mistake" };
    const existing = () => account;
    const sent = { email: "b@example.org", current: "s3cret" };

    test("is an effect, and not in req.body", async () => {
      const parts = show(({ body, fieldgate }) => [body, fieldgate.collision.effect("current").value]);
      const { body } = await route(express, guard(Account, { existing }), parts).patch("/").send(sent);
      expect(body.given).toStrictEqual([{ email: sent.email }, "s3cret"]);
    });

    test("is an effect of a shape, at its path there", async () => {
      const shape = { account: Account, code: string({ transient: true }) };
      const whole = guard(Account, { existing, body: shape, response: false }, ({ body, collision }) => [
        body,
        ...["account.current", "code"].map((path) => collision.effect(path).value),
      ]);
      const { body } = await route(express, whole).patch("/").send({ account: sent, code: "7" });
      expect(body).toStrictEqual([{ account: { email: sent.email } }, "s3cret", "7"]);
    });

    test("is neither stored, sent nor queried", async () => {
      const store = storeOf(account);
      const app = resource(Account, store);
      expect((await app.patch("/1").send({ current: "s3cret" })).body).toStrictEqual({
        name: "Ada",
        email: account.email,
      });
      expect(store.update).not.toHaveBeenCalled();
      expect(issuesOf(await app.get("/?filter[current]=x"))).toStrictEqual(["/filter/current forbidden"]);
    });

    test("is not missed in a response's shape", async () => {
      const form = container({ name: string(), repeat: string({ required: true, transient: true }) });
      const whole = guard(Account, { response: { form } }, () => ({ form: { name: "Ada" } }));
      expect((await route(express, whole).get("/")).body).toStrictEqual({ form: { name: "Ada" } });
    });

    test("is required with a change of its sibling", async () => {
      const patch = (data) => resource(Account, storeOf(account)).patch("/1").send(data);
      expect(issuesOf(await patch({ email: sent.email }))).toStrictEqual(["/current required"]);
      await patch({ name: "Kim", email: account.email }).expect(200);
    });
  });

  test("requiredWith binds the blueprints of a shape and of a query", async () => {
    const range = { from: number(), to: number({ requiredWith: ["from"] }) };
    const app = route(express, guard(open("Any", range), { query: range, body: { range } }), showBody);
    expect(issuesOf(await app.post("/?from=1"))).toStrictEqual(["/to required"]);
    expect(issuesOf(await app.post("/").send({ range: { from: 1 } }))).toStrictEqual(["/range/to required"]);
  });

  describe("parse", () => {
    const Offer = open("Offer", {
      price: decimal({ parse: (text) => text.replace(",", ".") }),
      tags: collection(string(), { parse: (text) => text.split(/[,\n]/) }),
      rows: collection(container({ text: string() }, { parse: (text) => ({ text }) })),
      extra: json({ parse: (text) => JSON.parse(text) }),
    });

    test("reads a query and a path", async () => {
      const parts = show(({ query, params }) => [query, params]);
      const app = serve(express, (made) =>
        made.get("/:price", guard(Offer, { query: Offer, params: Offer }), parts),
      );
      expect((await app.get("/2,5?price=1,50&tags=a,b")).body.given).toStrictEqual([
        { price: "1.50", tags: ["a", "b"] },
        { price: "2.5" },
      ]);
      const refused = await app.get("/1?extra=oops");
      expect([refused.status, ...issuesOf(refused)]).toStrictEqual([400, "/extra type"]);
    });

    test.each(parsersOf(express))("is given JSON text as it is under $parser", async ({ parse, send }) => {
      const entries = entriesOf('tags=["a",\r\n"b"]&rows={"text":"a"}&rows=b&extra=42');
      const { body } = await send(route(express, parse, guard(Offer), showBody).post("/"), entries);
      expect(body.given).toStrictEqual({
        tags: ['["a"', '"b"]'],
        rows: [{ text: '{"text":"a"}' }, { text: "b" }],
        extra: 42,
      });
    });
  });

  describe("a decimal", () => {
    const Product = open("Product", { price: decimal({ validators: [min(0)] }) });
    const price = "12345678901234567890.10";

    test("keeps its digits in and out", async () => {
      const app = resource(Product, storeOf({ price }));
      expect((await app.post("/").send({ price })).body).toStrictEqual({ price });
      expect(issuesOf(await app.post("/").send({ price: "-0.01" }))).toStrictEqual(["/price min"]);
    });

    test("is filtered and sorted as a number is", async () => {
      const listed = guard(Product, { list: { operators: ["contains", "null"] } });
      const app = route(
        express,
        listed,
        show((req) => req.fieldgate.list),
      );
      const { body } = await app.get(`/?filter[price][gte]=${price}&filter[price][in]=1.50,2&sort=-price`);
      expect(body.given).toMatchObject({
        filter: [
          { path: ["price"], op: "gte", value: price },
          { path: ["price"], op: "in", value: ["1.50", "2"] },
        ],
        sort: [{ path: ["price"], direction: "desc" }],
      });
      expect(issuesOf(await app.get("/?filter[price][lt]=1x&filter[price][contains]=1"))).toStrictEqual([
        "/filter/price/lt type",
        "/filter/price/contains choice",
      ]);
    });
  });

  describe("a reserved value", () => {
    const Member = model({
      name: "Member",
      roles: ["admin"],
      policies: [allow("*")],
      blueprints: {
        name: string(),
        role: choice(["user", "admin"], { policies: [reserve("admin", "admin")] }),
        tier: choice(["low", "mid", "top"], {
          policies: [allow("*", "update"), allow("admin"), reserve("admin", "top")],
        }),
      },
    });

    test("is a 403 with its issue, also where closed keys are stripped", async () => {
      const app = resource(Member, storeOf({ role: "admin" }));
      for (const response of [
        await app.post("/").send({ role: "admin" }),
        await app.patch("/1").send({ role: "user" }),
      ])
        expect([response.status, ...issuesOf(response)]).toStrictEqual([403, "/role forbidden"]);
      await app.patch("/1").send({ name: "Ada", role: "admin" }).expect(200);
      await app.post("/").set(as("root", "admin")).send({ role: "admin" }).expect(201);
    });

    test("has its path in a list", async () => {
      const app = route(express, guard(Member, { body: { all: [Member] } }), showBody);
      const response = await app.post("/").send({ all: [{ role: "user" }, { role: "admin" }] });
      expect(issuesOf(response)).toStrictEqual(["/all/1/role forbidden"]);
    });

    test.each(["low", "top"])("answers %s alike whatever is stored unseen", async (sent) => {
      const answers = await Promise.all(
        ["low", "mid", "top", undefined].map(async (tier) => {
          const { status, text } = await resource(Member, storeOf({ tier })).patch("/1").send({ tier: sent });
          return `${status} ${text}`;
        }),
      );
      expect(new Set(answers).size).toBe(1);
    });
  });

  describe("a poly's key keeps its type", () => {
    const Event = open("Event", {
      data: poly(
        "version",
        {
          1: container({ tags: string() }),
          2: container({ tags: collection(string(), { required: true }) }),
        },
        { keyAs: "number" },
      ),
      gift: poly(
        "isWrapped",
        { true: container({ paper: collection(string()) }), false: container({ paper: string() }) },
        { keyAs: "boolean" },
      ),
    });
    const value = { data: { version: 2, tags: ["a"] }, gift: { isWrapped: true, paper: ["b"] } };
    const whole = guard(Event, {}, ({ body }) => body);

    test("in JSON", async () => {
      expect((await route(express, whole).post("/").send(value)).body).toStrictEqual(value);
    });

    test.each(parsersOf(express))("under $parser", async ({ parse, send }) => {
      for (const gift of ["gift.isWrapped=true", "gift.isWrapped=on", 'gift={"isWrapped":true}']) {
        const entries = entriesOf(`data.version=2&data.tags=["a"]&${gift}&gift.paper=["b"]`);
        expect((await send(route(express, parse, whole).post("/"), entries)).body).toStrictEqual(value);
      }
    });
  });
});
