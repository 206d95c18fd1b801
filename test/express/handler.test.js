// A guard that is given a handler is a whole route.
import { createReadStream, readFile, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { allow, InputError, model, number, string } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import { describe, expect, test } from "vitest";
import {
  actor,
  ada,
  as,
  bytesOf,
  guard,
  issuesOf,
  noor,
  open,
  pause,
  publicAda,
  route,
  SECRET,
  serve,
  SlowUser,
  User,
  VERSIONS,
} from "./support.js";

const Login = open("Login", { name: string({ required: true }) });
const existing = () => ada;
// oxlint-disable-next-line unicorn/no-thenable -- as the queries of ORMs are
const lazy = () => ({ then: (resolve) => resolve(ada) });

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const at = (options, handler, Model = User) => route(express, guard(Model, options, handler));

  test("the handler and the loader are given what has passed", async () => {
    const seen = {};
    const withContext = expressGuard({ actor, context: async () => "db" });
    const options = {
      params: { id: number() },
      query: { dry: number() },
      existing: (req, known) => ((seen.loader = [req.method, { ...known }]), ada),
    };
    const api = serve(express, (app) =>
      app.patch(
        "/:id",
        withContext(User, options, (call) => void (seen.call = call)),
      ),
    );
    await api.patch("/7?dry=1").set(as("ada")).send({ name: " Ada L ", plan: "free" }).expect(204);

    const known = { actor: { id: "ada", roles: [] }, context: "db", params: { id: 7 }, query: { dry: 1 } };
    const { collision, interaction, respondAs, req, res, ...data } = seen.call;
    expect(seen.loader).toStrictEqual(["PATCH", known]);
    expect(data).toStrictEqual({ ...known, existing: ada, body: { name: "Ada L" }, list: undefined });
    expect([collision.stripped, interaction.can("plan"), typeof respondAs, req.res]).toStrictEqual([
      [["plan"]],
      false,
      "function",
      res,
    ]);
  });

  test("with no model for them, params and query are Express's own", async () => {
    const echo = guard(User, { list: true, response: false }, ({ params, query, list }) => [
      params,
      query,
      list.limit,
    ]);
    await serve(express, (app) => app.get("/:id", echo))
      .get("/7?limit=2")
      .expect(200, [{ id: "7" }, { limit: "2" }, 2]);
  });

  test.each([User, SlowUser])("what it returns is collided, and is private", async (Model) => {
    for (const handler of [() => ada, async () => ada, lazy])
      await at({}, handler, Model).get("/").expect(200, publicAda).expect("Cache-Control", "private");
    await at({}, () => [ada, noor], Model)
      .get("/")
      .expect(200, [publicAda]);
  });

  test("it does not run for a request that is refused", async () => {
    let runs = 0;
    const count = () => {
      runs++;
    };
    expect(issuesOf(await at({}, count).post("/").send({}).expect(422))).toStrictEqual(["/name required"]);
    await at({ existing }, count).patch("/").send({}).expect(403);
    await at({ existing: () => null }, count)
      .get("/")
      .expect(404);
    await at({ body: { why: string() } }, count)
      .delete("/")
      .expect(403);
    expect(runs).toBe(0);
  });

  test.each([
    ["get", {}, 404],
    ["get", { list: true }, 403],
    ["get", { response: false }, 403],
    ["get", { response: Login }, 404],
    ["patch", { existing }, 404],
    ["post", {}, 403],
    ["delete", {}, 403],
  ])("a closed model stops it: %s %#", async (method, options, status) => {
    const Closed = model({
      name: "Closed",
      policies: [allow("authenticated")],
      blueprints: { name: string() },
    });
    let runs = 0;
    const api = at(options, () => (runs++, options.list ? [ada] : ada), Closed);
    await api[method]("/").expect(status);
    expect(runs).toBe(0);
    await api[method]("/").set(as("ada"));
    expect(runs).toBe(1);
  });

  const setting =
    (status, result) =>
    ({ res }) => (res.status(status), result);

  test.each([
    ["a create", "post", {}, () => ada, 201],
    ["a create in a shape", "post", { body: [User] }, () => ada, 201, [{ name: "Ada" }]],
    ["another model's body", "post", { body: Login }, () => ada, 200],
    ["blueprints alone", "post", { body: { name: string() } }, () => ada, 200],
    ["an update", "post", { existing }, () => ada, 200],
    ["the option", "post", { status: 202 }, () => ada, 202],
    ["the option, and nothing", "post", { status: 202 }, () => {}, 202],
    ["the handler's, on a create", "post", {}, setting(200, ada), 200],
    ["the handler's, over the option", "post", { status: 202 }, setting(201, ada), 201],
    ["the handler's, and nothing", "post", {}, setting(201), 201],
    ["the handler's own answer", "post", {}, ({ res }) => res.json(ada), 201],
    ["a create whose response names others", "post", { response: { 202: User, 200: User } }, () => ada, 200],
    ["a create whose response names its own", "post", { response: { 200: User, 201: User } }, () => ada, 201],
    ["null", "post", {}, () => null, 204],
    ["undefined", "put", { existing }, async () => {}, 204],
    ["a redirect by hand", "get", {}, setting(302), 302],
  ])("the status of %s", async (_name, method, options, handler, status, body = { name: "Ada" }) => {
    await at(options, handler)[method]("/").set(as("ada")).send(body).expect(status);
  });

  test("nothing on a GET is the guard's own 404, whatever the handler has set", async () => {
    const missing = bytesOf(await at({ existing: () => null }, () => ada).get("/"));
    const tagged =
      (result) =>
      ({ res }) => (res.set("X-Found", "1"), result);
    const refuse = ({ res }) => {
      res.set("X-Found", "1");
      throw new InputError({ name: "is secret" }, { status: 404 });
    };
    for (const handler of [tagged(null), tagged(), tagged(noor), setting(404), refuse])
      expect(bytesOf(await at({ status: 200 }, handler).get("/"))).toStrictEqual(missing);
    expect(bytesOf(await at({ response: false }, tagged(null)).get("/"))).toStrictEqual(missing);
    await at({}, () => null)
      .head("/")
      .expect(404);
  });

  test("a GET that sends no body does not tell a hidden record from a missing one", async () => {
    const answerFor = async (record) => bytesOf(await at({ status: 204 }, () => record).get("/"));
    expect(await answerFor(noor)).toStrictEqual(await answerFor(null));
    expect(
      (
        await at({ status: 204 }, () => ada)
          .get("/")
          .expect(204)
      ).headers.etag,
    ).toBeUndefined();
  });

  test("no status lets a record out whole", async () => {
    await at({}, setting(409, ada)).get("/").expect(409, publicAda);
    await at({ response: { 409: { why: string() } } }, setting(409, { why: "late", ...ada }))
      .get("/")
      .expect(409, { why: "late" });
    await at({}, () => noor)
      .post("/")
      .send({ name: "Noor" })
      .expect(201, {});
  });

  test("it may answer by itself, under the rules of any handler", async () => {
    await at({}, ({ res }) => (res.redirect("/there"), res))
      .get("/")
      .expect(302)
      .expect("Location", "/there");
    await at({}, async ({ res }) => res.redirect("/there"))
      .get("/")
      .expect(302);
    await at({}, ({ res }) => (void pause().then(() => res.json(ada)), res))
      .get("/")
      .expect(200, publicAda);
    await at({}, ({ res }) => void res.json(ada), SlowUser)
      .get("/")
      .expect(200, publicAda);
    await at({ response: false }, ({ res }) => res.send("text"))
      .get("/")
      .expect(200, "text");
  });

  describe("an answer that is on its way when the handler returns", () => {
    const file = fileURLToPath(import.meta.url);
    const text = readFileSync(file, "utf8");
    const sending = (handler) =>
      serve(express, (app) =>
        app
          .engine("js", (path, _locals, done) => readFile(path, "utf8", done))
          .get("/", guard(User, { response: false }, handler)),
      )
        .get("/")
        .buffer();

    test.each([
      ({ res }) => res.sendFile(file),
      ({ res }) => res.download(file, () => {}),
      async ({ res }) => res.render(file),
      ({ res }) => res.render(file, (_error, page) => res.send(page)),
      ({ res }) => void createReadStream(file).pipe(res.type("text")),
    ])("is left to arrive: %#", async (handler) => {
      await sending(handler).expect(200, text);
    });

    test("is not one that has failed, or a page that was rendered for another use", async () => {
      await sending(({ res }) => new Promise((done) => res.sendFile(`${file}.gone`, () => done()))).expect(
        404,
      );
      await sending(({ res }) => new Promise((done) => res.render(file, () => done(ada)))).expect(200, ada);
    });

    test("does not hold up what the handler returns, or its end", async () => {
      const mail = (res) => res.render(file, () => {});
      await sending(({ res }) => (mail(res), ada)).expect(200, ada);
      await sending(({ res }) => mail(res)).expect(404);
      await sending(({ res }) => {
        expect(() => res.sendFile("relative")).toThrow("absolute");
      }).expect(404);
    });

    test.each([{}, { response: false }])("right after the guard's own changes nothing", async (options) => {
      const answers = [
        (res) => res.redirect("/"),
        (res) => res.writeHead(200).end(SECRET),
        (res) => res.json(noor),
      ];
      const results = [
        [() => {}, 404],
        [() => ada, 200],
        [() => new InputError({ name: "is taken" }), 422],
      ];
      for (const answer of answers)
        for (const [result, status] of results) {
          const handler = ({ res }) => (process.nextTick(answer, res), result());
          expect((await at(options, handler).get("/").expect(status)).text).not.toContain(noor.name);
        }
    });

    test.each([{}, { response: false }])(
      "from a callback comes too late, and throws nothing",
      async (options) => {
        let late;
        await at(options, ({ res }) => void (late = () => res.json(ada)))
          .get("/")
          .expect(404);
        expect(late).not.toThrow();
      },
    );
  });

  test("a body that is returned after a head is a mistake, and leaves no request waiting", async () => {
    const errors = [];
    const report = (error, _req, res, _next) => (errors.push(error.message), res.end());
    await route(
      express,
      guard(User, {}, ({ res }) => (res.writeHead(200), ada)),
      report,
    ).get("/");
    expect(errors).toStrictEqual([expect.stringContaining("wrote the head")]);
  });

  test.each([
    ["sends text", ({ res }) => res.send(SECRET), "no model has checked"],
    [
      "sends text, and goes on",
      async ({ res }) => (res.send(SECRET), await pause(), ada),
      "no model has checked",
    ],
    ["returns text", () => SECRET, "returned a string"],
    ["returns bytes", () => Buffer.from(SECRET), "must be an object"],
    ["returns an envelope", () => ({ user: ada }), "none of the fields"],
    ["returns an error", () => new Error("Lost."), "Lost."],
    ["throws", () => JSON.parse("{"), "JSON"],
    ["rejects with nothing", () => Promise.reject(), "other than an error"],
  ])("one that %s is the server's mistake", async (_name, handler, says) => {
    const api = at({}, handler);
    await api.get("/").expect(500, { failed: true });
    expect(api.errors.map(({ message }) => message)).toStrictEqual([expect.stringContaining(says)]);
  });

  test("an error handler does not find the status of a success", async () => {
    const report = (_error, _req, res, _next) => res.writeHead(500, { Found: res.statusCode }).end();
    const failing = guard(User, {}, () => Promise.reject(new Error("Lost.")));
    await route(express, failing, report).post("/").send({ name: "Ada" }).expect("Found", "200");
  });

  test("an InputError is a problem, from the handler, the loader or the actor", async () => {
    const refuse = () => {
      throw new InputError({ "user.name": "is taken" }, { status: 409 });
    };
    const routes = [
      guard(User, { response: { 409: User } }, async () => refuse()),
      guard(User, {}, () => new InputError({ "user.name": "is taken" }, { status: 409 })),
      guard(User, { existing: refuse }, () => ada),
      guard(User, { existing: refuse }),
      expressGuard({ actor: refuse })(User, {}, () => ada),
    ];
    for (const each of routes) {
      const response = await route(express, each)
        .get("/")
        .expect(409)
        .expect("Content-Type", /problem\+json/);
      expect(issuesOf(response)).toStrictEqual(["/user/name check"]);
    }
  });

  test("an InputError keeps the headers that the handler has set for it", async () => {
    const tooMany = ({ res }) => {
      res.set("Retry-After", "9");
      throw new InputError({ "": "came too soon" }, { status: 429 });
    };
    await at({}, tooMany).get("/").expect(429).expect("Retry-After", "9");
  });

  test("each of its problems goes through onProblem", async () => {
    const own = expressGuard({
      actor,
      onProblem: ({ status }, _req, res) => res.status(status).send(`own ${status}`),
    });
    await route(
      express,
      own(User, {}, () => null),
    )
      .get("/")
      .expect(404, "own 404");
    await route(
      express,
      own(User, {}, () => noor),
    )
      .get("/")
      .expect(404, "own 404");
    await route(
      express,
      own(User, {}, () => new InputError({ a: "b" })),
    )
      .get("/")
      .expect(422, "own 422");
  });

  describe("respondAs", () => {
    const signIn = (respondAs) => (respondAs({ id: "ada" }), ada);
    const ownView = { ...publicAda, phone: ada.phone, plan: "pro" };

    test("has this one response read as another actor, in both forms", async () => {
      const middleware = (req, res) => res.json(req.query.in ? signIn(req.fieldgate.respondAs) : ada);
      const handler = ({ query, respondAs }) => (query.in ? signIn(respondAs) : ada);
      for (const api of [at({}, handler), route(express, guard(User), middleware)]) {
        await api.get("/?in=1").expect(200, ownView);
        await api.get("/").expect(200, publicAda);
      }
    });

    test("reads as a stranger after signing out, and refuses what is no actor", async () => {
      await at({}, ({ respondAs }) => (respondAs(null), ada))
        .get("/")
        .set(as("ada"))
        .expect(200, publicAda);
      await at({}, ({ respondAs }) => (respondAs(Promise.resolve({ id: "ada" })), ada))
        .get("/")
        .expect(500);
    });

    test("is not enumerable in req.fieldgate", async () => {
      const keys = (req, res) => res.status(300).json(Object.keys(req.fieldgate));
      await route(express, guard(User), keys)
        .get("/")
        .expect(300, ["actor", "existing", "collision", "list"]);
    });
  });
});

test.each([
  [() => guard(User, {}, "handler"), "its handler is not a function"],
  [() => guard(User, { status: 202 }), '"status" is for a guard with a handler'],
  [() => guard(User, { status: 500 }, () => {}), "a status from 200 to 299"],
])("a mistake fails at set-up: %#", (setUp, says) => {
  expect(setUp).toThrow(says);
});

test.each([
  [{ status: 201, response: { 200: User } }, "no shape for the status 201"],
  [{ scope: "read", body: User }, "own model alone"],
])("the options %# of a handler fail at set-up", (options, says) => {
  expect(() => guard(User, options, () => ada)).toThrow(says);
});
