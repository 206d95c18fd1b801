import { allow, boolean, check, deny, json, model, number, string, trim } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import multer from "multer";
import supertest from "supertest";
import { describe, expect, test, vi } from "vitest";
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
  route,
  serve,
  show,
  User,
  VERSIONS,
} from "./support.js";

const body = show((req) => req.body ?? "none");
const Note = open("Note", { text: string({ required: true }), state: string({ default: "draft" }) });
const Vault = model({
  name: "Vault",
  roles: ["admin"],
  policies: [allow("admin")],
  blueprints: { code: string() },
});

describe.each(VERSIONS)("Express $version", ({ express }) => {
  describe("the scope", () => {
    test("POST creates: the handler gets the collided value, without the plan that was asked for", async () => {
      const api = route(express, guard(User), body);
      const sent = { name: " Kim ", age: "31", plan: "pro", admin: true, password: "<Tq7 example " };
      expect((await api.post("/").send(sent)).body.given).toStrictEqual({
        name: "Kim",
        years: 31,
        password: "<Tq7 example ",
        plan: "free",
      });
    });

    test.each(["put", "patch"])(
      "%s updates, so no default applies and nothing is required",
      async (method) => {
        const api = route(express, guard(Note), body);
        expect((await api[method]("/").send({ text: "x" })).body.given).toStrictEqual({ text: "x" });
        expect((await api[method]("/").send({})).body.given).toStrictEqual({});
      },
    );

    test("POST updates where there is an existing record", async () => {
      const api = route(express, guard(User, { existing: () => ada }), body);
      const response = await api.post("/").set(as("ada")).send({ name: "Ada", age: 36 });
      expect(response.body.given).toStrictEqual({ years: 36 });
    });

    test("DELETE is judged by the model's own policies", async () => {
      const api = route(express, guard(User, { existing: () => ada }), body);
      expect((await api.delete("/").set(as("ada"))).status).toBe(403);
      expect((await api.delete("/").set(as("x", "admin")).send({ a: 1 })).body.given).toBe("none");
    });

    test("the scope option overrides the method", async () => {
      const api = route(express, guard(User, { scope: "import" }), body);
      expect((await api.put("/").send({ name: "Kim", plan: "pro" })).body.given.plan).toBe("pro");
    });

    test("an update that needs the stored record, and has none, is a mistake of the server", async () => {
      const api = route(express, guard(User), body);
      expect((await api.patch("/").set(as("x", "admin")).send({ name: "Kim" })).status).toBe(500);
      expect(api.errors[0].message).toContain('"existing"');
    });
  });

  describe("the body", () => {
    test("it is undefined in a read scope", async () => {
      const api = route(express, guard(User, { scope: "read" }), body);
      expect((await api.post("/").send({ plan: "pro" })).body.given).toBe("none");
    });

    test("body: false takes none, and the model must still be open", async () => {
      const api = route(express, guard(Vault, { body: false }), body);
      expect((await api.post("/").send({ code: "1" })).status).toBe(403);
      expect((await api.post("/").set(as("x", "admin")).send({ code: "1" })).body.given).toBe("none");
    });

    test("another model may take it, and then the guard's own need not be open", async () => {
      const api = route(express, guard(Vault, { body: Note }), body);
      const response = await api.post("/").send({ text: "x", code: "1" });
      expect(response.body.given).toStrictEqual({ text: "x", state: "draft" });
    });

    test("with an existing record, the guard's own model must be open whichever takes the body", async () => {
      const api = route(express, guard(User, { body: Note, existing: () => ada }), body);
      expect((await api.patch("/").set(as("ben")).send({ text: "x" })).status).toBe(403);
      expect((await api.patch("/").set(as("ada")).send({ text: "x" })).body.given).toStrictEqual({
        text: "x",
      });
    });

    test("a model that is named for it takes it as on create in a read or a delete scope", async () => {
      const search = route(express, guard(User, { scope: "read", body: Note }), body);
      expect((await search.post("/").send({ text: "x" })).body.given.state).toBe("draft");
      const api = route(express, guard(User, { body: Note, existing: () => ada }), body);
      expect(issuesOf(await api.delete("/").set(as("x", "admin")))).toStrictEqual(["/text required"]);
      expect((await api.get("/")).body.given).toBe("none");
    });

    test("an absent body fails as {} does", async () => {
      const api = route(express, guard(Note), body);
      const absent = await api.post("/");
      expect(issuesOf(absent)).toStrictEqual(["/text required"]);
      expect(bytesOf(absent)).toStrictEqual(bytesOf(await api.post("/").send({})));
    });

    test("one that no parser read is a 415, even where {} would pass", async () => {
      const api = route(express, guard(Note), body);
      expect((await api.patch("/").type("text").send('{"text":"x"}')).status).toBe(415);
      expect((await api.patch("/").type("form").send("text=x")).status).toBe(415);
      expect((await api.patch("/").field("text", "x")).status).toBe(415);
      const chunked = api.patch("/").type("text");
      chunked.write("text");
      expect((await chunked).status).toBe(415);
    });

    test("an app with no parser at all answers 415", async () => {
      const app = express().post("/", guard(Note), body);
      expect((await supertest(app).post("/").send({ text: "x" })).status).toBe(415);
    });

    test("one that is no object is a 422", async () => {
      const api = route(express, express.text(), express.raw(), guard(Note), body);
      expect(issuesOf(await api.post("/").send([{ text: "x" }]))).toStrictEqual([" type"]);
      expect(issuesOf(await api.post("/").type("text").send("x"))).toStrictEqual([" type"]);
      expect(issuesOf(await api.post("/").type("bin").send(Buffer.from("x")))).toStrictEqual([" type"]);
    });

    test("__proto__ never reaches the handler", async () => {
      const api = route(
        express,
        guard(Note),
        show((req) => [req.body, "staff" in req.body]),
      );
      const response = await api.post("/").type("json").send('{"text":"x","__proto__":{"staff":true}}');
      expect(response.body.given).toStrictEqual([{ text: "x", state: "draft" }, false]);
    });

    const value = {
      name: "Zoë",
      years: 31,
      plan: "free",
      address: { city: "Oslo", street: "A 1" },
      tags: ["a", "b"],
    };
    describe.each([
      { names: "bracketed", form: "address[city]=Oslo&address[street]=A+1&tags[]=a&tags[]=b" },
      { names: "dotted", form: "address.city=Oslo&address.street=A+1&tags.0=a&tags.1=b" },
      { names: "mixed", form: "address[city]=Oslo&address.street=A+1&tags=a&tags=b" },
    ])("with $names names", ({ form }) => {
      const fields = new URLSearchParams(`name=Zoë&age=31&plan=pro&${form}`);

      test.each([true, false])(
        "URL-encoded (extended: %s) gives the value that JSON does",
        async (extended) => {
          const api = route(express, express.urlencoded({ extended }), guard(User), body);
          expect((await api.post("/").type("form").send(String(fields))).body.given).toStrictEqual(value);
          const asJson = await api.post("/").send({ ...value, age: 31, plan: "pro" });
          expect(asJson.body.given).toStrictEqual(value);
        },
      );

      test("multipart gives the value that JSON does", async () => {
        const request = route(express, multer().none(), guard(User), body).post("/");
        for (const [name, text] of fields) void request.field(name, text);
        expect((await request).body.given).toStrictEqual(value);
      });
    });

    test("a form's key that is a field's own name keeps its dot, and JSON keys are never split", async () => {
      const Dotted = User.extend({ blueprints: { "a.b": string() } });
      const api = route(express, express.urlencoded({ extended: false }), guard(Dotted), body);
      const form = await api.post("/").type("form").send("name=Kim&a.b=1&address.city=Oslo");
      expect(form.body.given).toMatchObject({ "a.b": "1", address: { city: "Oslo" } });
      const sent = await api.post("/").send({ name: "Kim", "address.city": "Oslo" });
      expect(sent.body.given).toStrictEqual({ name: "Kim", plan: "free" });
    });

    test("an upload with a file alone is an empty body, and keeps its file", async () => {
      const shown = show((req) => [req.body, req.file.size]);
      const api = route(express, multer().single("photo"), guard(Note), shown);
      const response = await api.patch("/").attach("photo", Buffer.from("abc"), "a.png");
      expect(response.body.given).toStrictEqual([{}, 3]);
    });

    test("a plain post knows a blank number and an unticked box with its hidden twin", async () => {
      const Order = open("Order", { qty: number({ required: true }), news: boolean({ default: true }) });
      const api = route(express, express.urlencoded({ extended: false }), guard(Order), body);
      const post = (form) => api.post("/").type("form").send(form);
      expect(issuesOf(await post("qty="))).toStrictEqual(["/qty required"]);
      expect((await post("qty=1&news=false")).body.given.news).toBe(false);
      expect((await post("qty=1&news=false&news=true")).body.given.news).toBe(true);
    });
  });

  describe("closed keys", () => {
    const patch = (api) => api.patch("/").set(as("ada")).send({ name: "Adah", plan: "free" });

    test("req.fieldgate holds the actor, the existing record and the collision, which names them", async () => {
      const shown = show(({ fieldgate }) => ({ ...fieldgate, collision: fieldgate.collision.stripped }));
      expect(
        (await patch(route(express, guard(User, { existing: () => ada }), shown))).body.given,
      ).toStrictEqual({
        actor: { id: "ada", roles: [] },
        existing: ada,
        collision: [["plan"]],
      });
    });

    test('under "reject" they are a 403 that names them, and a guard overrides the app', async () => {
      const strict = expressGuard({ actor, unauthorized: "reject" });
      const existing = () => ada;
      const refused = await patch(route(express, strict(User, { existing }), body));
      expect([refused.status, issuesOf(refused)]).toStrictEqual([403, ["/plan forbidden"]]);
      const lenient = await patch(route(express, strict(User, { existing, unauthorized: "strip" }), body));
      expect(lenient.body.given).toStrictEqual({ name: "Adah" });
    });

    test("ownership is judged from the stored record, whatever the body claims", async () => {
      const api = route(express, guard(User, { existing: () => ada }), body);
      expect((await api.patch("/").set(as("ben")).send({ id: "ben", name: "Mine" })).status).toBe(403);
    });

    test("a mask that is sent back is never stored", async () => {
      const Edited = User.extend({
        policies: [allow("support", "update")],
        blueprints: { phone: string({ policies: [allow("support", "update")] }) },
      });
      const api = route(express, guard(Edited, { existing: () => ada, unauthorized: "reject" }), body);
      const response = await api
        .put("/")
        .set(as("sam", "support"))
        .send({ id: "ada", name: "Adah", phone: "••••••0199" });
      expect(response.body.given).toStrictEqual({ name: "Adah" });
    });
  });

  describe("query and params", () => {
    const Search = open("Search", {
      name: string({ sanitizers: [trim()] }),
      page: number({ default: 1 }),
      email: string({ policies: [] }),
    });
    const Id = open("Id", { id: number({ required: true }) });

    test("every later read gives the cleaned query", async () => {
      const shown = show((req) => [req.query, req.query === req.query]);
      const api = serve(express, (app) =>
        app.use(guard(User, { query: Search })).use(express().get("/", shown)),
      );
      expect((await api.get("/?name=+x+")).body.given).toStrictEqual([{ name: "x", page: 1 }, true]);
    });

    test("a closed or unknown key of the query is refused, in the same words", async () => {
      const api = route(express, guard(User, { query: Search, unauthorized: "strip" }), body);
      const [closed, unknown] = [await api.get("/?email=a"), await api.get("/?other=a")];
      expect([closed.status, issuesOf(closed)]).toStrictEqual([400, ["/email forbidden"]]);
      expect(unknown.text.replaceAll("other", "email")).toBe(closed.text);
    });

    test.each(["simple", "extended"])("a nested query is read under the %s parser", async (parser) => {
      const app = express().set("query parser", parser);
      app.get(
        "/",
        guard(User, { query: User.pick(["address"]) }),
        show((req) => req.query),
      );
      const response = await supertest(app).get("/?address[city]=Oslo");
      expect(response.body.given).toStrictEqual({ address: { city: "Oslo" } });
    });

    test("params are converted before the record is loaded", async () => {
      const existing = vi.fn((req) => (req.params.id === 7 ? ada : null));
      const shown = show((req) => req.params);
      const api = serve(express, (app) => app.get("/:id", guard(User, { params: Id, existing }), shown));
      expect((await api.get("/7")).body.given).toStrictEqual({ id: 7 });
      const refused = await api.get("/7x");
      expect([refused.status, issuesOf(refused)]).toStrictEqual([400, ["/id type"]]);
      expect(existing).toHaveBeenCalledOnce();
    });
  });

  describe("problems", () => {
    test("they follow RFC 9457, give each issue a pointer, and hold no value", async () => {
      const handler = vi.fn();
      const Odd = User.extend({ blueprints: { "a/b~c": number() } });
      const sent = { name: "Q", tags: ["a", {}], "a/b~c": "tiny" };
      const response = await route(express, guard(Odd), handler).post("/").send(sent);
      expect(response.type).toBe("application/problem+json");
      expect(response.body).toMatchObject({
        type: "about:blank",
        title: "Unprocessable Content",
        status: 422,
      });
      expect(response.body.detail).toMatch(/^name must .* \(and 2 more\)\.$/);
      expect(issuesOf(response)).toStrictEqual(["/name minLength", "/tags/1 type", "/a~1b~0c type"]);
      expect(response.body.errors[1].path).toStrictEqual(["tags", 1]);
      expect(response.text).not.toMatch(/tiny|Q/);
      expect(handler).not.toHaveBeenCalled();
    });

    test("the status is the first that fits: 400, 415, 404, 403, 413, 422", async () => {
      const Deep = User.extend({ blueprints: { data: json() } });
      const options = {
        query: open("Query", { id: string() }),
        existing: (req) => ({ ada })[req.query.id],
        unauthorized: "reject",
      };
      const api = route(express, guard(Deep, options), body);
      const data = JSON.parse("[".repeat(70) + "]".repeat(70));
      const statuses = [
        await api.patch("/?other=1").type("text").send("x"),
        await api.patch("/?id=none").type("text").send("x"),
        await api.patch("/?id=none").send({ name: "Q", data }),
        await api.patch("/?id=ada").send({ name: "Q", data }),
        await api.patch("/?id=ada").set(as("ada")).send({ name: "Q", plan: "free" }),
        await api.patch("/?id=ada").set(as("ada")).send({ name: "Q", data }),
        await api.patch("/?id=ada").set(as("ada")).send({ name: "Q" }),
      ].map(({ status }) => status);
      expect(statuses).toStrictEqual([400, 415, 404, 403, 403, 413, 422]);
    });

    test("a missing record and a hidden one answer the same, byte for byte", async () => {
      const api = serve(express, (app) => {
        app.all("/missing", guard(User, { existing: () => undefined }), body);
        app.all("/hidden", guard(User, { existing: () => noor }), body);
        app.get("/sent", guard(User), (_req, res) =>
          res.status(203).set({ ETag: '"v7"', "X-Name": "Noor", "Cache-Control": "max-age=5" }).json(noor),
        );
      });
      const missing = bytesOf(await api.get("/missing"));
      expect(missing.status).toBe(404);
      expect(bytesOf(await api.get("/hidden"))).toStrictEqual(missing);
      expect(bytesOf(await api.patch("/hidden").send({ name: "Q" }))).toStrictEqual(missing);
      expect(bytesOf(await api.delete("/hidden"))).toStrictEqual(missing);
      expect(bytesOf(await api.get("/sent").set("If-None-Match", '"v7"'))).toStrictEqual(missing);
      expect(bytesOf(await api.head("/sent"))).toStrictEqual(bytesOf(await api.head("/missing")));
    });

    test("an actor who may act on a record that it cannot see gets through", async () => {
      const DropBox = open("DropBox", { text: string() }, { policies: [allow("*", "update")] });
      const api = route(express, guard(DropBox, { existing: () => ({ text: "old" }) }), body);
      expect((await api.patch("/").send({ text: "new" })).body.given).toStrictEqual({ text: "new" });
    });

    test("an actor who could see no record at all is kept from a list, and from an unguarded response", async () => {
      expect((await route(express, guard(Vault, { list: true }), body).get("/")).status).toBe(403);
      expect((await route(express, guard(Vault, { response: false }), body).get("/")).status).toBe(403);
      const single = route(express, guard(Vault), (_req, res) => res.json({ code: "1" }));
      expect((await single.get("/")).status).toBe(404);
    });
  });

  describe("onProblem", () => {
    const guardWith = (onProblem) => expressGuard({ actor, onProblem });

    test("it takes over, for a hidden response too, and may answer with any status", async () => {
      const custom = guardWith((problem, req, res) => res.send(`${req.method} ${problem.status}`));
      const api = route(express, custom(User), (_req, res) => res.json(noor));
      expect((await api.post("/").send({})).text).toBe("POST 422");
      expect((await api.get("/")).text).toBe("GET 404");
    });

    test("it may hand the problem to the error handlers", async () => {
      const api = route(express, guardWith((problem, _req, _res, next) => next(problem))(User), body);
      await api.post("/").send({});
      expect(api.errors).toMatchObject([{ status: 422 }]);
    });

    test("it may pass to the next route", async () => {
      const custom = guardWith((_problem, _req, _res, next) => next("route"));
      const api = serve(express, (app) => {
        app.get("/", custom(User, { existing: () => null }), body);
        app.get("/", (_req, res) => res.send("fallback"));
      });
      expect((await api.get("/")).text).toBe("fallback");
    });

    test.each([
      { how: "calls next()", onProblem: (_problem, _req, _res, next) => next() },
      { how: "throws", onProblem: () => JSON.parse("{") },
      { how: "rejects with nothing", onProblem: () => Promise.reject(undefined) },
    ])("the handler does not run when it $how", async ({ onProblem }) => {
      const api = route(express, guardWith(onProblem)(User), body);
      expect((await api.post("/").send({})).status).toBe(500);
      expect(api.errors).toHaveLength(1);
    });
  });

  describe("the app's own functions", () => {
    test("the actor, the context, the loader and the hooks may all wait", async () => {
      // oxlint-disable-next-line unicorn/no-thenable -- query builders are such objects
      const thenable = (value) => ({ then: (resolve) => void pause().then(() => resolve(value)) });
      const waiting = expressGuard({
        actor: (req) => thenable(actor(req)),
        context: async (req) => ({ taken: req.get("X-Taken") }),
      });
      const isFree = check(async (name, { context }) => name !== context.taken);
      const Checked = User.extend({ blueprints: { name: string({ validators: [isFree] }) } });
      const api = route(express, waiting(Checked, { existing: () => thenable(ada) }), body);
      const rename = (name) => api.patch("/").set(as("ada")).set("X-Taken", "Ben").send({ name });
      expect(issuesOf(await rename("Ben"))).toStrictEqual(["/name check"]);
      expect((await rename("Kim")).body.given).toStrictEqual({ name: "Kim" });
    });

    test("where none waits, the request is answered in the same tick", async () => {
      let isAnswered;
      const watch = (_req, res, next) => {
        next();
        isAnswered = res.writableEnded;
      };
      const options = { existing: () => ada, query: open("Query", { q: string() }) };
      const api = route(express, watch, guard(User, options), (_req, res) => res.json(ada));
      expect((await api.patch("/").set(as("ada")).send({ name: "Kim" })).status).toBe(200);
      expect(isAnswered).toBe(true);
    });

    describe.each([{ thrown: new Error("down") }, { thrown: undefined }, { thrown: "route" }])(
      "throwing $thrown",
      ({ thrown }) => {
        const throws = () => {
          throw thrown;
        };
        const rejects = async () => throws();
        const hooked = (hook) => Note.extend({ blueprints: { text: string({ sanitizers: [hook] }) } });

        test.each([
          { from: "actor", make: (fail) => expressGuard({ actor: fail })(Note) },
          { from: "context", make: (fail) => expressGuard({ actor, context: fail })(Note) },
          { from: "existing", make: (fail) => guard(Note, { existing: fail }) },
          { from: "a hook", make: (fail) => guard(hooked(fail)) },
        ])("from $from goes to the error handlers, and not on to the handler", async ({ make }) => {
          for (const fail of [throws, rejects]) {
            const api = route(express, make(fail), body);
            expect((await api.post("/").send({ text: "x" })).status).toBe(500);
            expect(api.errors).toStrictEqual([expect.any(Error)]);
          }
        });
      },
    );

    test("an actor whose roles are no list is a mistake of the server, so that no deny is skipped", async () => {
      const Guarded = Note.extend({ roles: ["banned"], policies: [deny("banned")] });
      const api = route(express, expressGuard({ actor: () => ({ roles: "banned" }) })(Guarded), body);
      expect((await api.post("/").send({ text: "x" })).status).toBe(500);
    });
  });

  describe("two guards on one request", () => {
    const marked = (name) => open(name, { [name]: string({ set: (text) => `${text}!` }) });

    test("each reads the body, the query and the params as they were sent", async () => {
      const [A, B] = [marked("a"), marked("b")];
      const shown = show((req) => [req.body, req.query, req.params]);
      const guards = [guard(A, { query: A, params: A }), guard(B), guard(A, { query: A, params: A })];
      const api = serve(express, (app) => app.post("/:a", ...guards, shown));
      const response = await api.post("/p?a=q").send({ a: "1", b: "2" });
      expect(response.body.given).toStrictEqual([{ a: "1!" }, { a: "q!" }, { a: "p!" }]);
    });

    test("one may judge the record, and the next take a command, with the record still at hand", async () => {
      const shown = show((req) => [req.body, req.fieldgate.existing.id]);
      const guards = [guard(User, { existing: () => ada, body: false }), guard(User, { body: Note })];
      const api = route(express, ...guards, shown);
      expect((await api.post("/").send({ text: "x" })).status).toBe(403);
      expect((await api.post("/").set(as("ada")).send({})).status).toBe(422);
      const response = await api.post("/").set(as("ada")).send({ text: "x" });
      expect(response.body.given).toStrictEqual([{ text: "x", state: "draft" }, "ada"]);
    });

    test("a parser may come between them", async () => {
      const api = route(express, guard(Note, { body: false }), multer().none(), guard(Note), body);
      expect((await api.post("/").field("text", "x")).body.given.text).toBe("x");
    });

    test("the later owns the response", async () => {
      const both = (_req, res) => res.json({ ...ada, text: "x" });
      expect((await route(express, guard(User), guard(Note), both).get("/")).body).toStrictEqual({
        text: "x",
      });
      const optedOut = route(express, guard(User), guard(Note, { response: false }), (_req, res) =>
        res.send("x"),
      );
      expect((await optedOut.get("/")).text).toBe("x");
    });

    test("the later one's problem is not taken for a response of the earlier", async () => {
      const api = route(express, guard(User, { body: false, response: { 422: Note } }), guard(Note), body);
      expect(issuesOf(await api.post("/").send({}))).toStrictEqual(["/text required"]);
    });
  });
});

test.each(VERSIONS)(
  "in Express $version, an Error that existing returns is no record",
  async ({ express }) => {
    const failure = new Error("no such row");
    const api = route(express, guard(User, { existing: async () => failure }), (_req, res) =>
      res.sendStatus(204),
    );
    expect((await api.delete("/").set(as("grace", "admin"))).status).toBe(500);
    expect(api.errors).toEqual([failure]);
  },
);
