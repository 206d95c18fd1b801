// What a resource gives to a store of one's own, and takes from it.
import { DefinitionError, InputError, number, string } from "fieldgate";
import { expressGuard, toOpenApi } from "fieldgate/express";
import { describe, expect, test } from "vitest";
import { actor, as, bytesOf, guard, issuesOf, open, serve, VERSIONS } from "./support.js";

const Note = open("Note", { title: string(), rank: number() });

const storeWith = (more) => ({
  list: () => [],
  find: (id) => (id === "1" ? { title: "Hi" } : undefined),
  insert: (value) => value,
  update: (_id, value) => value,
  remove() {},
  ...more,
});

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const mount = (store, options, using = guard) =>
    serve(express, (app) => app.use(using.resource(Note, storeWith(store), options)));

  test("each function is given the interaction, and a write its collision and the record", async () => {
    const seen = [];
    const note =
      (result) =>
      (...given) => {
        const { interaction, collision, existing } = given.at(-1);
        seen.push([interaction.can("title"), collision?.effects.length, existing]);
        return result;
      };
    const api = mount({
      list: note([]),
      find: note({ title: "Hi" }),
      insert: note({}),
      update: note({}),
      remove: note(),
    });
    for (const request of [api.get("/"), api.post("/"), api.patch("/1"), api.delete("/1")])
      await request.send({ rank: 1 });
    const found = [true, undefined, undefined];
    expect(seen).toStrictEqual([
      found,
      [true, 1, undefined],
      found,
      [true, 1, { title: "Hi" }],
      found,
      [true, undefined, { title: "Hi" }],
    ]);
  });

  test("a handler finds the interaction in req.fieldgate, where it is not enumerable", async () => {
    const api = serve(express, (app) =>
      app.get("/", guard(Note, { list: true }), (req, res) =>
        res.status(300).json([req.fieldgate.interaction.queryable(), "interaction" in { ...req.fieldgate }]),
      ),
    );
    expect((await api.get("/")).body).toStrictEqual([["title", "rank"], false]);
  });

  test("a store's transaction runs inside the resource's, unless that gives another store", async () => {
    const steps = async (given) => {
      const log = [];
      const around = (name, store) => async (work) => (
        log.push(name),
        await work(store),
        log.push(`end ${name}`)
      );
      const api = mount(
        { transaction: around("store"), remove: () => log.push("remove") },
        given && { transaction: around("resource", given.store) },
      );
      await api.get("/1").expect(200);
      await api.delete("/1").expect(204);
      return log;
    };
    expect(await steps()).toStrictEqual(["store", "remove", "end store"]);
    expect(await steps({})).toStrictEqual(["resource", "store", "remove", "end store", "end resource"]);
    expect(await steps({ store: storeWith() })).toStrictEqual(["resource", "end resource"]);
  });

  test("total sends the store's count of the same query", async () => {
    const count = ({ filter }, { actor: who }) => filter.length + who.id;
    expect(
      (await mount({ count }, { total: true }).get("/?filter[rank]=1").set(as(40))).headers["x-total-count"],
    ).toBe("41");
    expect((await mount({ count }).get("/")).headers["x-total-count"]).toBeUndefined();
    const api = mount({ count: () => "3" }, { total: true });
    await api.get("/").expect(500);
    expect(api.errors[0].message).toContain("did not give a whole number");
    expect(() => mount({}, { total: true })).toThrow("needs a store that can count");
  });

  describe("operators", () => {
    const query = "/?filter[rank][null]=true&filter[title][contains]=%20a,b";
    const filter = [
      { path: ["rank"], op: "null", value: true },
      { path: ["title"], op: "contains", value: " a,b" },
    ];
    const operators = ["null", "contains"];

    test("that a store or a route names are taken", async () => {
      let asked;
      await mount({ operators, list: (list) => ((asked = list), []) })
        .get(query)
        .expect(200);
      const api = serve(express, (app) =>
        app.get("/", guard(Note, { list: { operators } }), (req, res) =>
          res.status(300).json(req.fieldgate.list),
        ),
      );
      expect([asked.filter, (await api.get(query)).body.filter]).toStrictEqual([filter, filter]);
    });

    test("any other is a 400, as is a search on what is no text", async () => {
      expect(issuesOf(await mount().get(query))).toStrictEqual([
        "/filter/rank/null choice",
        "/filter/title/contains choice",
      ]);
      const response = await mount({ operators }).get(
        `/?filter[title][startsWith]=a&filter[rank][contains]=1&filter[rank][null]=maybe&filter[title][contains]=${"a".repeat(1001)}`,
      );
      expect([response.status, ...response.body.errors.map(({ code }) => code)]).toStrictEqual([
        400,
        "choice",
        "choice",
        "type",
        "limit",
      ]);
    });

    test("an unknown name is a mistake at set-up", () => {
      expect(() => mount({ operators: ["like"] })).toThrow(DefinitionError);
      expect(() => guard(Note, { list: { operators: ["like"] } })).toThrow(DefinitionError);
    });
  });

  describe("InputError", () => {
    const throwing =
      (...given) =>
      () => {
        throw new InputError(...given);
      };

    test("answers as the guard's own issues do", async () => {
      const response = await mount({ insert: throwing({ "links.0.url": "is taken", "": "is late" }) })
        .post("/")
        .send({});
      expect([response.type, response.body]).toStrictEqual([
        "application/problem+json",
        {
          type: "about:blank",
          title: "Unprocessable Content",
          status: 422,
          detail: "links.0.url is taken (and 1 more).",
          errors: [
            { code: "check", path: ["links", 0, "url"], message: "is taken", pointer: "/links/0/url" },
            { code: "check", path: [], message: "is late", pointer: "" },
          ],
        },
      ]);
    });

    test("a 404 is the guard's own, byte for byte", async () => {
      const api = mount({ update: async () => throwing({ title: "is secret" }, { status: 404 })() });
      expect(bytesOf(await api.patch("/1").send({ rank: 1 }))).toStrictEqual(
        bytesOf(await api.patch("/2").send({ rank: 1 })),
      );
    });

    test("goes through the transaction, and then through onProblem", async () => {
      const onProblem = ({ status, title, errors }, _req, res) =>
        res.status(status).json([title, errors[0].code]);
      let failure;
      const transaction = (work) => work().catch((error) => Promise.reject((failure = error)));
      const api = mount(
        { transaction, remove: throwing({ "": "is in use" }, { code: "used", status: 409 }) },
        {},
        expressGuard({ actor, onProblem }),
      );
      await api.delete("/1").expect(409, ["Conflict", "used"]);
      expect(failure).toBeInstanceOf(InputError);
    });

    test.each([[{}], ["is taken"], [{ a: 1 }], [{ a: "b" }, { status: 500 }], [{ a: "b" }, { status: 399 }]])(
      "%j, %j is a mistake",
      (...given) => {
        expect(() => new InputError(...given)).toThrow("InputError:");
      },
    );
  });
});

test("toOpenApi tells of the total and the operators", () => {
  const routes = {
    "/notes": guard.resource(Note, storeWith({ count: () => 0, operators: ["null", "contains"] }), {
      total: true,
    }),
  };
  const { parameters, responses } = toOpenApi({ info: { title: "Notes", version: "1" }, actor: null, routes })
    .paths["/notes"].get;
  const namedFor = (field) =>
    Object.entries(parameters[0].schema.properties[field].anyOf[1].properties).slice(7);
  expect(namedFor("title")).toStrictEqual([
    ["null", { type: "boolean" }],
    ["contains", { type: "string" }],
  ]);
  expect(namedFor("rank")).toStrictEqual([["null", { type: "boolean" }]]);
  expect(Object.keys(responses[200].headers)).toStrictEqual(["X-Total-Count"]);
});
