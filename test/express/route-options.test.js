// The options that an app sets for all its routes, and a route for itself.
import {
  allow,
  collection,
  container,
  DefinitionError,
  InputError,
  minLength,
  model,
  number,
  string,
} from "fieldgate";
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
  route,
  serve,
  show,
  User,
  VERSIONS,
} from "./support.js";

const store = { list: () => [], find: () => ada, insert: (value) => value, update: () => ada, remove() {} };
const messagesOf = ({ body }) => body.errors.map(({ message }) => message);

describe.each(VERSIONS)("Express $version", ({ express }) => {
  describe.each([
    [
      "the app",
      (shared, Model, options, ...rest) => expressGuard({ actor, ...shared })(Model, options, ...rest),
    ],
    ["the route", (shared, Model, options, ...rest) => guard(Model, { ...options, ...shared }, ...rest)],
  ])("on %s", (_where, guardWith) => {
    const at = (shared, options, handler = () => ada, Model = User) =>
      route(express, guardWith(shared, Model, options, handler));

    test("signedIn answers a stranger before anything is read or loaded", async () => {
      let loads = 0;
      const api = at({ signedIn: true }, { query: { page: number() }, existing: () => (loads++, ada) });
      const { body, headers } = await api.patch("/?page=x").type("text").send("x").expect(401);
      expect([body.title, body.errors, headers["www-authenticate"], loads]).toStrictEqual([
        "Unauthorized",
        [],
        undefined,
        0,
      ]);
      await api.get("/").set(as("ben")).expect(200);
    });

    test("challenge makes a stranger's 403 a 401, and leaves the 404s alike", async () => {
      const challenge = 'Bearer realm="api"';
      const on = (record, handler) => at({ challenge }, { existing: () => record }, handler);
      const { body } = await on(ada).patch("/").expect(401).expect("WWW-Authenticate", challenge);
      expect(body).toMatchObject({ title: "Unauthorized", status: 401, detail: "You must be signed in." });
      await at({ challenge, signedIn: true }, {}).get("/").expect(401).expect("WWW-Authenticate", challenge);
      await on(ada, () => new InputError({ a: "b" }, { status: 401 }))
        .get("/")
        .set(as("ben"))
        .expect("WWW-Authenticate", challenge);

      const others = [
        await on(ada).patch("/").set(as("ben")),
        await on(noor).patch("/"),
        await on(null).patch("/"),
      ];
      expect(others.map(({ status, headers }) => [status, "www-authenticate" in headers])).toStrictEqual([
        [403, false],
        [404, false],
        [404, false],
      ]);
      expect(bytesOf(others[1])).toStrictEqual(bytesOf(others[2]));
    });

    test("messages words each issue once, with its whole path and the request", async () => {
      const messages = ({ code, path, message }, req) =>
        code === "type" ? undefined : `${req.get("Lang")} ${path.join("/")} ${message}`;
      const ask = (options, method, url, body, handler) =>
        at({ messages }, options, handler)[method](url).set("Lang", "fr").send(body);
      const inShape = await ask({ body: { users: [User], it: User } }, "post", "/", {
        users: [{ age: "x" }],
      });
      expect(messagesOf(inShape)).toStrictEqual([
        "fr users/0/name is required",
        "must be a number",
        "fr it is required",
      ]);
      expect(inShape.body.detail).toBe("users.0.name fr users/0/name is required (and 2 more).");
      expect(messagesOf(await ask({}, "post", "/", {}))).toStrictEqual(["fr name is required"]);
      expect(messagesOf(await ask({}, "delete", "/"))).toStrictEqual(["fr  is not allowed"]);
      expect(
        messagesOf(await ask({ list: true, query: { q: string() } }, "get", "/?x=1&sort=phone")),
      ).toStrictEqual(["fr x is not allowed", "fr sort/phone is not allowed"]);
      expect(
        messagesOf(await ask({}, "get", "/", undefined, () => new InputError({ a: "is late" }))),
      ).toStrictEqual(["fr a is late"]);
      const own = ({ interaction }) => interaction.collide({}).issues;
      expect((await ask({ response: false }, "post", "/", { name: "Ada" }, own)).body[0].message).toBe(
        "fr name is required",
      );
    });

    test("limits hold for a body and for a response", async () => {
      const limits = { items: 2 };
      expect(
        issuesOf(
          await at({ limits }, {})
            .post("/")
            .send({ name: "Ada", tags: ["a", "b", "c"] })
            .expect(413),
        ),
      ).toStrictEqual([" limit"]);
      await at({ limits }, {}, () => [ada, ada])
        .get("/")
        .expect(200);
      await at({ limits }, {}, () => [ada, ada, ada])
        .get("/")
        .expect(500);
    });

    test("stored checks or heals a response, and leaves the mending patch alone", async () => {
      const Note = open("Note", { title: string({ default: "Untitled", validators: [minLength(3)] }) });
      const bad = { title: "x" };
      await at({}, {}, () => bad, Note)
        .get("/")
        .expect(200, bad);
      await at({ stored: "check" }, {}, () => bad, Note)
        .get("/")
        .expect(500);
      await at({ stored: "heal" }, { response: { all: [Note] } }, () => ({ all: [bad] }), Note)
        .get("/")
        .expect(200, { all: [{ title: "Untitled" }] });
      await at({ stored: "check" }, { existing: () => bad }, ({ body }) => body, Note)
        .put("/")
        .send({ title: "Good" })
        .expect(200);
    });

    test("ignoreQuery drops what would be refused, and nothing that is open", async () => {
      const query = model({
        name: "Search",
        policies: [allow("*")],
        blueprints: {
          utm_id: number(),
          utm_secret: string({ policies: [] }),
          near: container({ city: string() }),
          tags: collection(string()),
        },
      });
      const ask = (ignoreQuery, search) =>
        route(
          express,
          guardWith({ ignoreQuery }, User, { query }),
          show((req) => req.query),
        ).get(`/?${search}`);
      const ignored = ["utm_*", "_", "ga.*", "a+b"];
      await ask(ignored, "utm_id=1&utm_source=x&utm_x[y]=1&utm_secret=1&_=9&ga.id=1&a%2Bb=1").expect(300, {
        given: { utm_id: 1 },
      });
      expect(issuesOf(await ask(ignored, "xutm_a=1&_a=1&gaxid=1&aab=1"))).toHaveLength(4);
      expect(issuesOf(await ask(ignored, "utm_id=x"))).toStrictEqual(["/utm_id type"]);
      expect(issuesOf(await ask(["a*b*ba"], "abba=1&axbxba=1&aba=1&abbax=1"))).toStrictEqual([
        "/aba forbidden",
        "/abbax forbidden",
      ]);
      await ask(["*"], "near.city=Lund&tags[]=a&x=1").expect(300, {
        given: { near: { city: "Lund" }, tags: ["a"] },
      });
    });
  });

  test("a route's options take the place of the app's, and its limits one by one", async () => {
    const strict = expressGuard({
      actor,
      signedIn: true,
      ignoreQuery: ["*"],
      limits: { items: 1, issues: 1 },
    });
    const api = route(
      express,
      strict(
        User,
        { signedIn: false, query: { q: string() }, ignoreQuery: [], limits: { items: 5, issues: undefined } },
        () => ada,
      ),
    );
    await api
      .post("/")
      .send({ name: "Ada", tags: ["a", "b"] })
      .expect(201);
    expect(issuesOf(await api.post("/?a=1&b=1").expect(400))).toHaveLength(1);
  });

  test("a resource takes them too, and a stranger opens no transaction and makes no context", async () => {
    const calls = [];
    const noting = expressGuard({ actor, context: () => calls.push("context") });
    const options = {
      signedIn: true,
      challenge: "Bearer",
      messages: () => "non",
      transaction: (work) => (calls.push("transaction"), work()),
    };
    const api = serve(express, (app) => app.use(noting.resource(User, store, options)));
    for (const request of [
      api.get("/"),
      api.get("/ada"),
      api.post("/"),
      api.patch("/ada"),
      api.delete("/ada"),
    ])
      await request.expect(401).expect("WWW-Authenticate", "Bearer");
    expect(calls).toStrictEqual([]);
    expect(messagesOf(await api.post("/").set(as("ben")).send({}))).toStrictEqual(["non"]);
  });

  test("onProblem is given the 401, with its header set", async () => {
    const own = expressGuard({
      actor,
      challenge: "Token",
      onProblem: ({ status }, _req, res) => res.status(status).send("own"),
    });
    await route(express, own(User)).delete("/").expect(401, "own").expect("WWW-Authenticate", "Token");
  });
});

test.each([
  [{ signedIn: "yes" }, '"signedIn" is not valid'],
  [{ challenge: "Bearer\r\nX: 1" }, '"challenge" is not valid'],
  [{ messages: {} }, '"messages" is not valid'],
  [{ limits: { itmes: 1 } }, 'Use "items"'],
  [{ limits: { depth: 0 } }, "limits.depth is not valid"],
  [{ stored: true }, '"check" or "heal"'],
  [{ ignoreQuery: "utm_*" }, '"ignoreQuery" is not valid'],
])("%j fails at set-up", (options, says) => {
  for (const setUp of [() => expressGuard({ actor, ...options }), () => guard(User, options)]) {
    expect(setUp).toThrow(DefinitionError);
    expect(setUp).toThrow(says);
  }
});
