// Envelopes, and many records at once.
import {
  allow,
  check,
  collection,
  container,
  DefinitionError,
  deny,
  equal,
  model,
  number,
  ref,
  sibling,
  string,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import {
  ada,
  as,
  bytesOf,
  guard,
  issuesOf,
  noor,
  open,
  publicAda,
  route,
  serve,
  show,
  SlowUser,
  User,
  VERSIONS,
} from "./support.js";

const Login = open("Login", { name: string({ required: true }) });
const Closed = model({
  name: "Closed",
  roles: ["admin"],
  policies: [allow("admin")],
  blueprints: { name: string() },
});
const existing = () => ada;
const showBody = show((req) => req.body);

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const taking = (options, Model = User) => route(express, guard(Model, options), showBody);
  const refusalOf = async (options, body, status = 422) =>
    issuesOf(await taking(options).post("/").send(body).expect(status));

  describe("a body", () => {
    const body = {
      user: User,
      note: string({ required: true }),
      more: { friends: [User], rank: number({ default: 1 }) },
    };

    test("keeps its shape, and each model is collided as it would be alone", async () => {
      const sent = {
        user: { name: " Ada ", plan: "pro" },
        note: "Hi",
        more: { friends: [{ name: "Bo", age: "3" }] },
        isAdmin: true,
      };
      await taking({ body })
        .post("/")
        .send(sent)
        .expect(300, {
          given: {
            user: { name: "Ada", plan: "free" },
            note: "Hi",
            more: { friends: [{ name: "Bo", years: 3, plan: "free" }], rank: 1 },
          },
        });
    });

    test("has its issues in the order of the shape, with pointers into what was sent", async () => {
      const sent = {
        extra: 1,
        more: { rank: "x", friends: [{ name: "Bo" }, { name: "B" }, null], deep: 1 },
        user: { id: "x" },
      };
      expect(await refusalOf({ body, unauthorized: "reject" }, sent, 403)).toStrictEqual([
        "/user/name required",
        "/user/id forbidden",
        "/note required",
        "/more/friends/1/name minLength",
        "/more/friends/2 type",
        "/more/rank type",
        "/more/deep forbidden",
        "/extra forbidden",
      ]);
    });

    test.each([
      [{ user: User }, {}, "/user required"],
      [{ user: User }, { name: "Ada" }, "/user required"],
      [{ user: User }, { user: null }, "/user required"],
      [{ user: User }, { user: [] }, "/user type"],
      [{ user: User }, [], " type"],
      [{ a: { user: User } }, {}, "/a/user required"],
      [{ a: { user: User } }, { a: null }, "/a type"],
      [{ users: [User] }, {}, "/users required"],
      [[User], { name: "Ada" }, " type"],
      [[User], undefined, " type"],
    ])("must have each model's key, and its form: %#", async (shape, sent, issue) => {
      expect(await refusalOf({ body: shape }, sent)).toStrictEqual([issue]);
    });

    test("with no blueprints it strips or rejects unknown keys too", async () => {
      const sent = '{ "user": { "name": "Ada" }, "__proto__": { "a": 1 }, "b": 2 }';
      const post = (unauthorized) =>
        taking({ body: { user: Login }, unauthorized })
          .post("/")
          .type("json")
          .send(sent);
      await post("strip").expect(300, { given: { user: { name: "Ada" } } });
      expect(issuesOf(await post("reject"))).toStrictEqual(["/__proto__ forbidden", "/b forbidden"]);
    });

    test("its collision has the paths of the body", async () => {
      const shown = show(({ fieldgate: { collision } }) => [
        collision.stripped,
        collision.changes,
        collision.effect("user.name").raw,
        collision.effects.map(({ path }) => path.join(".")),
        collision.unwrap(),
        Object.keys(collision),
      ]);
      const api = route(express, guard(User, { existing, body: { user: User, why: string() } }), shown);
      const { body } = await api
        .patch("/")
        .set(as("ada"))
        .send({ user: { name: " Ada L", plan: "free" }, why: "wed", x: 1 });
      expect(body.given).toStrictEqual([
        [["user", "plan"], ["x"]],
        [{ path: ["user", "name"], before: "Ada", after: "Ada L" }],
        " Ada L",
        ["user.name", "why"],
        { user: { name: "Ada L" }, why: "wed" },
        ["ok", "value", "issues"],
      ]);
    });

    test("its blueprints are as on create also on an update, and see each other", async () => {
      const command = {
        pin: string({ required: true }),
        again: string({ validators: [equal(sibling("pin"))] }),
      };
      const patch = (who, sent) => taking({ existing, body: command }).patch("/").set(as(who)).send(sent);
      expect(issuesOf(await patch("ada", {}))).toStrictEqual(["/pin required"]);
      expect(issuesOf(await patch("ada", { pin: "1", again: "2" }))).toStrictEqual(["/again equal"]);
      await patch("ada", { pin: "1" }).expect(300, { given: { pin: "1" } });
      await patch("ben", { pin: "1" }).expect(403);
    });

    test("as a form it gives what JSON would", async () => {
      const api = (options, parser) =>
        serve(express, (app) => app.post("/", parser, guard(User, options), showBody));
      for (const parser of [guard.bodies({ forms: true }), express.urlencoded({ extended: true })]) {
        await api({ body }, parser)
          .post("/")
          .send("user.name=Ada&user[tags][]=a&note=Hi&more.friends[0].name=Bo")
          .expect(300, {
            given: {
              user: { name: "Ada", plan: "free", tags: ["a"] },
              note: "Hi",
              more: { friends: [{ name: "Bo", plan: "free" }], rank: 1 },
            },
          });
        await api({ body: [Login] }, parser)
          .post("/")
          .send("1.name=Bo&0.name=Al")
          .expect(300, { given: [{ name: "Al" }, { name: "Bo" }] });
      }
    });
  });

  describe("a list in a body", () => {
    const names = (count) => Array.from({ length: count }, () => ({ name: "Ada" }));

    test("is all or nothing, also where a check has to wait", async () => {
      const Checked = Login.extend({
        blueprints: { name: string({ validators: [check(async (name) => name !== "Bo", "is taken")] }) },
      });
      expect(await refusalOf({ body: [Checked] }, [{ name: "Al" }, { name: "Bo" }, {}])).toStrictEqual([
        "/1/name check",
        "/2/name required",
      ]);
      await taking({ body: [User] })
        .post("/")
        .send([])
        .expect(300, { given: [] });
    });

    test("past maxItems is a 413, and no item is collided", async () => {
      await taking({ body: [Login] })
        .post("/")
        .send(names(1000))
        .expect(300);
      expect(await refusalOf({ body: [Login] }, names(1001), 413)).toStrictEqual([" limit"]);
      expect(
        await refusalOf({ body: { all: [Login] }, maxItems: 2 }, { all: [{}, {}, {}] }, 413),
      ).toStrictEqual(["/all limit"]);
    });

    test("has no more issues than one collide", async () => {
      expect(await refusalOf({ body: [Login], limits: { issues: 2 } }, [{}, {}, {}])).toHaveLength(2);
    });

    test("on a PUT is the server's mistake", async () => {
      const api = taking({ body: [Login] }, Login);
      await api.put("/").send([]).expect(500);
      expect(api.errors[0].message).toContain("one model at most, and no list");
    });
  });

  test.each([
    ["its own model in a shape", Closed, { body: { it: Closed } }, { it: {} }, 403],
    ["its own, in an empty list", Closed, { body: [Closed] }, [], 403],
    [
      "its own, beside another",
      Closed,
      { body: { it: [Closed], user: Login } },
      { it: [], user: { name: "A" } },
      403,
    ],
    ["blueprints alone", Closed, { body: { name: string() } }, {}, 403],
    ["a delete with blueprints", User, { scope: "delete", body: { name: string() } }, {}, 403],
    ["an update of no record, with blueprints", User, { scope: "update", body: { name: string() } }, {}, 403],
    ["another that is closed, in an empty list", Login, { body: [Closed] }, [], 403],
    ["another that is closed, and left out", Login, { body: { it: Closed } }, {}, 403],
    ["another, on a record", Closed, { existing, body: { user: Login } }, { user: {} }, 404],
    [
      "another, as on signing in",
      Closed,
      { body: { user: Login, why: string() } },
      { user: { name: "A" } },
      300,
    ],
  ])("a closed model stops the request: %s", async (_name, Model, options, sent, status) => {
    await taking(options, Model).post("/").set(as("ada")).send(sent).expect(status);
  });

  describe.each([
    ["a handler", (Model, options, value) => [guard(Model, options, () => value)]],
    ["middleware", (Model, options, value) => [guard(Model, options), (_req, res) => res.json(value)]],
  ])("the response of %s", (_form, handlersFor) => {
    const giving = (options, value, Model = User) => route(express, ...handlersFor(Model, options, value));

    test.each([User, SlowUser])("keeps the keys of its shape, in their order", async (Model) => {
      const response = { total: number(), users: [Model], top: { user: Model, note: string() } };
      const value = { secret: 1, top: { user: ada, also: ada }, users: [ada, noor], total: "2" };
      const { text } = await giving({ response }, value).get("/").expect(200);
      expect(text).toBe(JSON.stringify({ total: 2, users: [publicAda], top: { user: publicAda } }));
      await giving({ response: [Model] }, [ada, noor])
        .get("/")
        .expect(200, [publicAda]);
    });

    test("a hidden record is a 404 on a read, as a missing one is, and empty after a write", async () => {
      const options = { response: { top: { user: User }, total: number() }, body: false };
      const missing = bytesOf(await route(express, guard(User, { existing: () => null })).get("/"));
      for (const user of [noor, null, undefined])
        expect(bytesOf(await giving(options, { top: { user }, total: 1 }).get("/"))).toStrictEqual(missing);
      await giving(options, { top: { user: noor } })
        .post("/")
        .expect(200, { top: { user: {} } });
      await giving(options, { top: { user: null } })
        .post("/")
        .expect(200, { top: { user: null } });
    });

    test("a missing or hidden record is a 404 though the values beside it are missing too", async () => {
      const response = { likes: number({ required: true }), friends: [User], user: User };
      for (const user of [undefined, noor]) {
        await giving({ response }, { likes: undefined, friends: undefined, user }).get("/").expect(404);
        await giving({ response, list: true }, { likes: 1, friends: [noor], user })
          .get("/")
          .expect(404);
      }
    });

    test("its scope reaches each model, and through a ref", async () => {
      const Brief = User.extend({ blueprints: { name: string({ policies: [deny("*", "summary")] }) } });
      const response = { one: Brief, all: [Brief], linked: collection(ref(Brief)), boss: ref(Brief) };
      await giving({ scope: "summary", response }, { one: ada, all: [ada], linked: [ada], boss: noor }, Brief)
        .get("/")
        .expect(200, { one: { id: "ada" }, all: [{ id: "ada" }], linked: [{ id: "ada" }] });
    });

    test("is by status where all its keys are statuses", async () => {
      await giving({ response: { 200: { user: User }, 409: [Login] } }, { user: ada })
        .get("/")
        .expect(200, { user: publicAda });
    });

    const page = { response: { users: [User], closed: [Closed] }, list: true };

    test("a page may drop records from a list beside it", async () => {
      await giving(page, { users: [ada], closed: [ada] })
        .get("/")
        .expect(200, { users: [publicAda], closed: [] });
    });

    test.each([
      [{ response: { user: User } }, ada, "user is required"],
      [{ response: { user: User } }, [ada], "must be an object"],
      [
        { response: { user: User } },
        { user: { user: ada } },
        '"user" of the response has none of the fields',
      ],
      [{ response: { user: User } }, { user: { ...ada, years: "old" } }, "user.age must be"],
      [{ response: { users: [User] } }, { users: ada }, "must be an array"],
      [{ response: { user: User } }, { user: [ada] }, "must be one record"],
      [{ response: [User] }, ada, "must be an array"],
      [{ response: { total: number() } }, { count: 1 }, "none of the keys"],
      [{ response: { user: User, total: number({ required: true }) } }, { user: ada }, "total is required"],
      [{ response: { total: number({ required: true }) } }, { total: null }, "total is required"],
      [
        { response: { rows: collection(container({ id: number({ required: true }) })) } },
        { rows: [{}] },
        "rows.0.id is required",
      ],
      [page, { users: [noor], closed: [] }, "paging would reveal"],
      [{ response: { users: collection(ref(User)) }, list: true }, { users: [noor] }, "paging would reveal"],
    ])("the server's mistake %# is not sent", async (options, value, says) => {
      const api = giving(options, value);
      await api.get("/").expect(500, { failed: true });
      expect(api.errors[0].message).toContain(says);
    });
  });

  test("query and params take blueprints", async () => {
    const options = {
      params: { id: number() },
      query: { page: number({ default: 1 }), tags: collection(string()) },
    };
    const api = serve(express, (app) =>
      app.get(
        "/:id",
        guard(User, options),
        show((req) => [req.params, req.query]),
      ),
    );
    await api.get("/7?tags=a").expect(300, { given: [{ id: 7 }, { page: 1, tags: ["a"] }] });
    expect(issuesOf(await api.get("/x?other=1").expect(400))).toStrictEqual(["/id type", "/other forbidden"]);
    expect(issuesOf(await api.get("/%20").expect(400))).toStrictEqual(["/id required"]);
  });
});

test.each([
  [{ body: { pin: string({ policies: [allow("admin")] }) } }, '"body.pin" has policies'],
  [{ response: { 200: { a: container({ b: string({ policies: [] }) }) } } }, '"response.200.a" has policies'],
  [{ query: { q: string({ policies: [allow("*")] }) } }, '"query.q" has policies'],
  [{ body: { boss: ref(User) } }, "holds a ref"],
  [{ body: string() }, '"body" is not valid'],
  [{ body: {} }, '"body" has no keys'],
  [{ body: [User, Login] }, "Write a list as [Model]"],
  [{ response: { tags: [string()] } }, '"response.tags" is not valid'],
  [{ response: { user: undefined } }, '"response.user" is not valid'],
  [{ body: { "a.b": User } }, "has a dot in its key"],
  [{ body: { constructor: User } }, "Object.prototype"],
  [{ body: { pin: string({ requierd: true }) } }, "guard(User).body.pin"],
  [{ query: { user: User } }, "a model, or an object of blueprints"],
  [{ existing, body: [User] }, "one model at most"],
  [{ scope: "update", body: { user: User, more: { login: Login } } }, "one model at most"],
  [{ maxItems: 0 }, '"maxItems" is not valid'],
])("the mistake %# fails at set-up", (options, says) => {
  expect(() => guard(User, options)).toThrow(DefinitionError);
  expect(() => guard(User, options)).toThrow(says);
});
