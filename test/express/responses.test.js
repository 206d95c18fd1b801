import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import compression from "compression";
import session from "express-session";
import { CollisionError, collection, deny, number, ref, string } from "fieldgate";
import mongoose from "mongoose";
import supertest from "supertest";
import { afterAll, describe, expect, test } from "vitest";
import {
  ada,
  as,
  guard,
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

const folder = mkdtempSync(join(tmpdir(), "fieldgate-"));
const file = join(folder, "secret.txt");
const errorPage = join(folder, "error.txt");
writeFileSync(file, SECRET);
writeFileSync(errorPage, "Sorry");
afterAll(() => rmSync(folder, { recursive: true }));

const text = JSON.stringify(ada);
const answer = (respond) => (_req, res, next) => void respond(res, next);
const Page = open("Page", { items: collection(ref(User)), total: number() });

async function* slowly(...chunks) {
  for (const chunk of chunks) yield await pause().then(() => chunk);
}

const UNGUARDED = {
  "send with text": (res) => res.send(text),
  "send with a buffer": (res) => res.send(Buffer.from(text)),
  "send with a typed array": (res) => res.send(new TextEncoder().encode(text)),
  "json with text": (res) => res.json(text),
  "json with a number": (res) => res.json(7),
  "jsonp with text": (res) => res.jsonp(text),
  end: (res) => res.end(text),
  "write, then end": (res) => [res.write(text), res.write(text), res.end(text)],
  "write, then a late end": (res) => [res.write(text), pause().then(() => res.end(text))],
  "an empty write, then end": (res) => [res.write(""), res.end(text)],
  "writeHead, then end": (res) => res.writeHead(200, { "Content-Length": text.length }).end(text),
  "writeHead, then a status that no longer counts": (res) => res.writeHead(200).status(404).end(text),
  "flushHeaders, then write": (res) => [res.flushHeaders(), res.write(text), res.end()],
  "a stream": (res) => Readable.from([text, text]).pipe(res),
  "a slow stream": (res) => Readable.from(slowly(text, text)).pipe(res),
  sendFile: (res) => res.sendFile(file),
  download: (res) => res.download(file),
  render: (res) => res.render(file),
  format: (res) => res.format({ default: () => res.send(text) }),
  "a redirect with a 2xx status": (res) => res.redirect(201, "/there"),
  "send, then end": (res) => res.send(text).end(),
};

const sessions = () => session({ secret: "test", resave: false, saveUninitialized: true });
const NEIGHBOURS = [
  { beside: "nothing", before: [], after: [] },
  { beside: "compression before it", before: [compression({ threshold: 0 })], after: [] },
  { beside: "compression after it", before: [], after: [compression({ threshold: 0 })] },
  { beside: "express-session before it", before: [sessions()], after: [] },
  { beside: "express-session after it", before: [], after: [sessions()] },
  { beside: "both after it", before: [], after: [compression({ threshold: 0 }), sessions()] },
  { beside: "both after it, reversed", before: [], after: [sessions(), compression({ threshold: 0 })] },
];

describe.each(VERSIONS)("Express $version", ({ express, version }) => {
  describe.each(NEIGHBOURS)("beside $beside", ({ beside, before, after }) => {
    const apiFor = (respond, Model = User) =>
      serve(express, (app) => {
        app.engine("txt", (_path, _options, done) => setImmediate(() => done(null, text)));
        app.all("/", ...before, guard(Model), ...after, answer(respond));
      });

    describe.each([
      { hooks: "sync", Model: User },
      { hooks: "async", Model: SlowUser },
    ])("with $hooks hooks", ({ Model }) => {
      test.each(["json", "jsonp", "send"])(
        "%s collides a record, and the other middleware works",
        async (how) => {
          const response = await apiFor((res) => res.status(201)[how](ada), Model).get("/");
          expect([response.status, response.body]).toStrictEqual([201, publicAda]);
          expect(response.headers["content-encoding"] === "gzip").toBe(/compression|both/.test(beside));
          expect("set-cookie" in response.headers).toBe(/session|both/.test(beside));
        },
      );

      test.each([
        { next: "end", more: (res) => res.end() },
        { next: "bytes", more: (res) => [res.write(text), res.end(text)] },
        { next: "another status", more: (res) => res.status(404) },
        { next: "next()", more: (_res, next) => next() },
      ])("the first answer stands when $next follows it", async ({ more }) => {
        const api = apiFor((res, next) => more(res.json(ada), next), Model);
        const response = await api.get("/");
        expect([response.status, response.body, api.errors]).toStrictEqual([200, publicAda, []]);
      });

      test("a hidden record is a 404", async () => {
        const response = await apiFor((res) => res.json(noor), Model).get("/");
        expect([response.status, response.body.title]).toStrictEqual([404, "Not Found"]);
      });
    });

    test.each(Object.keys(UNGUARDED))("%s is one error, and none of it is sent", async (how) => {
      const api = apiFor(UNGUARDED[how]);
      const response = await api.get("/");
      expect([response.status, response.text]).toStrictEqual([500, '{"failed":true}']);
      expect(response.headers["content-disposition"]).toBeUndefined();
      expect(api.errors.map(({ message }) => message)).toStrictEqual([
        expect.stringMatching(/^guard\(User\): .* "response: false"/),
      ]);
    });

    test.each([
      { how: "end()", status: 200, sent: "", respond: (res) => res.end() },
      { how: "send()", status: 200, sent: "", respond: (res) => res.send() },
      { how: 'send("")', status: 200, sent: "", respond: (res) => res.send("") },
      { how: "send(null)", status: 200, sent: "", respond: (res) => res.send(null) },
      { how: "json(null)", status: 200, sent: "null", respond: (res) => res.json(null) },
      { how: "json({})", status: 200, sent: "{}", respond: (res) => res.json({}) },
      { how: "json([])", status: 200, sent: "[]", respond: (res) => res.json([]) },
      { how: "sendStatus(201)", status: 201, sent: "Created", respond: (res) => res.sendStatus(201) },
      { how: "sendStatus(204)", status: 204, sent: "", respond: (res) => res.sendStatus(204) },
      { how: "writeHead(202)", status: 202, sent: "", respond: (res) => res.writeHead(202).end() },
      { how: "text at 404", status: 404, sent: "No", respond: (res) => res.status(404).send("No") },
      { how: "JSON at 409", status: 409, sent: '{"a":1}', respond: (res) => res.status(409).json({ a: 1 }) },
      { how: "writeHead(400)", status: 400, sent: "No", respond: (res) => res.writeHead(400).end("No") },
      {
        how: "a file at 404",
        status: 404,
        sent: "Sorry",
        respond: (res) => res.status(404).sendFile(errorPage),
      },
      {
        how: "a stream at 503",
        status: 503,
        sent: "ab",
        respond: (res) => Readable.from(slowly("a", "b")).pipe(res.status(503).type("text")),
      },
      {
        how: "a redirect",
        status: 302,
        sent: "Found. Redirecting to /there",
        respond: (res) => res.redirect("/there"),
      },
    ])("$how passes", async ({ status, sent, respond }) => {
      const response = await apiFor(respond).get("/");
      expect([response.status, response.text]).toStrictEqual([status, sent]);
    });
  });

  const get = (respond, options, Model = User) => {
    const api = route(express, guard(Model, options), answer(respond));
    return Object.assign(api.get("/"), { errors: api.errors });
  };

  describe("records", () => {
    test("each actor gets its own view of a list, without the records that are hidden from it", async () => {
      const list = () => get((res) => res.json([ada, noor]));
      expect((await list()).body).toStrictEqual([publicAda]);
      expect((await list().set(as("sam", "support"))).body).toStrictEqual([
        { ...publicAda, phone: "••••••0199" },
      ]);
      expect((await list().set(as("noor"))).body).toStrictEqual([publicAda, { id: "noor", name: "Noor" }]);
    });

    test("a write whose result the actor cannot read keeps its status and sends {}", async () => {
      const api = route(express, guard(User), (_req, res) => res.status(201).json(noor));
      const response = await api.post("/").send({ name: "Noor" });
      expect([response.status, response.text]).toStrictEqual([201, "{}"]);
    });

    test.each([{ body: { user: ada, total: 1 } }, { body: [{ user: ada }] }])(
      "an envelope with no model of its own is an error",
      async ({ body }) => {
        const request = get((res) => res.json(body));
        expect((await request).text).toBe('{"failed":true}');
        expect(request.errors[0].message).toContain("Give an envelope a model of its own");
      },
    );

    test("Mongoose documents in an envelope give their permitted fields alone", async () => {
      const Row = new mongoose.Mongoose().model(
        "Row",
        new mongoose.Schema({ id: String, name: String, password: String }),
      );
      const page = await get((res) => res.json({ items: [new Row(ada)], total: 1 }), { response: Page });
      expect(page.body).toStrictEqual({ items: [publicAda], total: 1 });
      expect((await get((res) => res.send(new Row(ada)))).body).toStrictEqual(publicAda);
    });

    test("a record's own toJSON is never what is sent", async () => {
      expect((await get((res) => res.json({ ...ada, toJSON: () => ada }))).body).toStrictEqual(publicAda);
    });

    test.each([
      { what: "a stored value of the wrong type", body: { ...ada, name: { secret: SECRET } } },
      { what: "a list of text", body: [SECRET] },
    ])("$what is a mistake of the server, and its error holds no value", async ({ body }) => {
      const request = get((res) => res.json(body));
      expect((await request).status).toBe(500);
      expect(request.errors[0]).not.toBeInstanceOf(CollisionError);
      expect(request.errors[0].cause.issues[0].code).toBe("type");
      expect(request.errors[0].message).not.toContain(SECRET);
    });

    test("a promise that was not awaited is a mistake of the server, whose error says so", async () => {
      const body = Promise.resolve(ada);
      const request = get((res) => res.json(body));
      expect((await request).status).toBe(500);
      expect(request.errors[0].message).toMatch(/is a promise/);
    });

    test.each(["sync", "async"])("a %s hook's error goes to next, even from a callback", async (kind) => {
      const error = new Error("down");
      const throws = () => {
        throw error;
      };
      const Broken = User.extend({
        blueprints: { name: string({ get: kind === "sync" ? throws : async () => throws() }) },
      });
      const request = get((res) => setImmediate(() => res.json(ada).end()), {}, Broken);
      expect((await request).status).toBe(500);
      expect(request.errors).toStrictEqual([error]);
    });

    test.runIf(version === 4)(
      "the status arguments of Express 4 count before the body is judged",
      async () => {
        const seen = async (respond) => get(respond).then(({ status, text }) => [status, text]);
        const shown = JSON.stringify(publicAda);
        expect(await seen((res) => res.status(404).json(ada, 200))).toStrictEqual([200, shown]);
        expect(await seen((res) => res.status(404).send(201, ada))).toStrictEqual([201, shown]);
        expect(await seen((res) => res.json(409, { a: 1 }))).toStrictEqual([409, '{"a":1}']);
        expect(await seen((res) => res.send(202))).toStrictEqual([202, "Accepted"]);
      },
    );
  });

  describe("response and responseScope", () => {
    const Brief = User.extend({ blueprints: { name: string({ policies: [deny("*", "summary")] }) } });

    test("the response is read in the guard's scope if that is a read scope, or in responseScope", async () => {
      const sent = async (options) => (await get((res) => res.json(ada), options, Brief)).body;
      expect(await sent({})).toStrictEqual(publicAda);
      expect(await sent({ scope: "summary" })).toStrictEqual({ id: "ada" });
      expect(await sent({ responseScope: "summary" })).toStrictEqual({ id: "ada" });
      expect(await sent({ scope: "summary", responseScope: "read" })).toStrictEqual(publicAda);
    });

    test("models by status guard the statuses that they name, and other successes keep the guard's model", async () => {
      const response = { 202: open("Job", { job: string() }), 409: User.pick(["id"]) };
      const at = async (status, body) =>
        (await get((res) => res.status(status).json(body), { response })).text;
      expect(await at(202, { job: "j1", ...ada })).toBe('{"job":"j1"}');
      expect(await at(409, ada)).toBe('{"id":"ada"}');
      expect(await at(409, noor)).toBe("{}");
      expect(await at(409, text)).toBe('{"failed":true}');
      expect(await at(200, ada)).toBe(JSON.stringify(publicAda));
      expect(await at(410, { any: 1 })).toBe('{"any":1}');
    });

    test("false opts out", async () => {
      expect((await get((res) => res.sendFile(file), { response: false })).text).toBe(SECRET);
    });
  });

  describe("headers", () => {
    const cacheControl = async (request) => (await request).headers["cache-control"];

    test("a guarded response is private, unless the handler says otherwise", async () => {
      expect(await cacheControl(get((res) => res.json(ada)))).toBe("private");
      expect(await cacheControl(get((res) => res.sendStatus(200)))).toBe("private");
      expect(await cacheControl(get((res) => res.set("Cache-Control", "public").json(ada)))).toBe("public");
      expect(await cacheControl(get((res) => res.status(410).json({})))).toBeUndefined();
    });

    test.each([
      { set: "public, max-age=60, s-maxage=600", sent: "private, max-age=60" },
      { set: "no-store", sent: "no-store" },
    ])("an app-wide $set goes out as $sent", async ({ set, sent }) => {
      const appWide = answer((res, next) => next(void res.set("Cache-Control", set)));
      const api = route(express, appWide, guard(User), (_req, res) => res.json(ada));
      expect(await cacheControl(api.get("/"))).toBe(sent);
    });

    test.each([User, SlowUser])("ETags, lengths and 304s are those of what the actor sees", async (Model) => {
      let row = ada;
      const api = route(express, guard(Model), (_req, res) => res.json(row));
      const { headers, text: sent } = await api.get("/");
      row = { ...ada, password: "another" };
      expect((await api.get("/").set("If-None-Match", headers.etag)).status).toBe(304);
      expect((await api.get("/").set("If-None-Match", headers.etag).set(as("ada"))).status).toBe(200);
      expect((await api.head("/")).headers).toMatchObject({
        etag: headers.etag,
        "content-length": String(sent.length),
      });
    });

    test.each(["send with text", "sendFile"])(
      "%s is an error on a HEAD and in place of a 304 too",
      async (how) => {
        const api = route(express, guard(User), answer(UNGUARDED[how]));
        expect((await api.head("/")).status).toBe(500);
        expect((await api.get("/").set("If-None-Match", "*")).status).toBe(500);
      },
    );

    test.each([
      { form: "an object", headers: { "X-A": "1, 2" } },
      { form: "a flat list", headers: ["X-A", "1", "X-A", "2"] },
    ])("writeHead keeps its message and $form of headers", async ({ headers }) => {
      const response = await get((res) => res.writeHead(201, "Made", headers).end());
      expect([response.res.statusMessage, response.headers["x-a"]]).toStrictEqual(["Made", "1, 2"]);
    });

    test("the app's JSON settings and JSONP apply, to the collided value alone", async () => {
      const keys = [];
      const api = serve(express, (app) => {
        app.set("json spaces", 1).set("json replacer", (key, value) => (keys.push(key), value));
        app.get("/", guard(User), (_req, res) => res.jsonp(ada));
      });
      expect((await api.get("/?callback=take")).text).toContain(
        `take(${JSON.stringify(publicAda, null, 1)})`,
      );
      expect(keys).toStrictEqual(["", "id", "name"]);
    });

    test("a replacer that throws does not leave the response unguarded", async () => {
      const api = serve(express, (app) => {
        app.set("json replacer", (key, value) => (key === "name" ? JSON.parse("{") : value));
        app.get("/", guard(User), (_req, res) => {
          try {
            res.json(ada);
          } catch {
            res.send(text);
          }
        });
      });
      expect((await api.get("/")).text).toBe('{"failed":true}');
    });
  });

  describe("after a guard's error", () => {
    const appWith = (respond, onError, options) =>
      supertest(
        express()
          .set("env", "test")
          .get("/", guard(User, options), answer(respond))
          .use((error, req, res, next) => onError(error, req, res, next)),
      );

    test.each(["send with text", "a stream"])("Express's own handler answers 500 after %s", async (how) => {
      const response = await appWith(UNGUARDED[how], (error, _req, _res, next) => next(error), {
        response: { 500: User },
      }).get("/");
      expect(response.status).toBe(500);
      expect(response.text).toContain("no model has checked");
    });

    test.each([
      { how: "end", respond: (res) => res.status(500).end("Sorry") },
      { how: "a late send", respond: (res) => pause().then(() => res.status(500).send("Sorry")) },
      { how: "a file", respond: (res) => res.status(500).sendFile(errorPage) },
    ])("an error handler may answer with $how", async ({ respond }) => {
      for (const unguarded of Object.keys(UNGUARDED).filter((how) => !/render|late/.test(how))) {
        const response = await appWith(UNGUARDED[unguarded], (_error, _req, res) => respond(res)).get("/");
        expect([unguarded, response.status, response.text]).toStrictEqual([unguarded, 500, "Sorry"]);
      }
    });

    test("the rest of a refused stream does not get out under the error's status", async () => {
      let goOn;
      const respond = (res) => {
        res.write(text);
        goOn = () => [res.write(text), res.end(text)];
      };
      const onError = (_error, _req, res) => {
        res.status(500);
        setImmediate(() => [goOn(), res.send("Too late")]);
      };
      const response = await appWith(respond, onError).get("/");
      expect([response.status, response.text]).toStrictEqual([500, ""]);
    });

    test.each([
      { how: "a file", respond: (res) => res.sendFile(errorPage) },
      { how: "a slow stream", respond: (res) => Readable.from(slowly("So", "rry")).pipe(res.type("text")) },
      { how: "a late send", respond: (res) => pause().then(() => res.send("Sorry")) },
    ])("a refused stream that keeps writing stays out of $how", async ({ respond }) => {
      const keepWriting = (res) => {
        res.write(text);
        if (!res.writableEnded) setImmediate(keepWriting, res);
      };
      const response = await appWith(keepWriting, (_error, _req, res) => respond(res.status(500))).get("/");
      expect([response.status, response.text]).toStrictEqual([500, "Sorry"]);
    });

    test("pipeline closes the stream that was refused", async () => {
      const source = Readable.from(slowly(text, text));
      const respond = (res) => pipeline(source, res).catch(() => {});
      const response = await appWith(respond, (_error, _req, res) => res.sendStatus(500)).get("/");
      expect(response.status).toBe(500);
      await expect.poll(() => source.destroyed).toBe(true);
    });

    test("an error handler that forgets the status is still guarded", async () => {
      const response = await appWith(UNGUARDED.end, (_error, _req, res) => res.send(text)).get("/");
      expect(response.status).toBe(500);
      expect(response.text).not.toContain(SECRET);
    });

    test("the nearest error handler gets it: the route's, or that of a router further in", async () => {
      const caught = (name) => (_error, _req, res, _next) => res.status(500).send(name);
      const api = serve(express, (app) => {
        app.get("/route", guard(User), answer(UNGUARDED.end), caught("route"));
        app.use(
          "/router",
          guard(User),
          express.Router().get("/", answer(UNGUARDED.end)).use(caught("router")),
        );
      });
      expect((await api.get("/route")).text).toBe("route");
      expect((await api.get("/router")).text).toBe("router");
    });

    test("static files behind a guard are refused", async () => {
      const api = serve(express, (app) => app.use(guard(User), express.static(folder)));
      expect((await api.get("/secret.txt")).text).toBe('{"failed":true}');
    });

    test("middleware that kept an earlier end cannot send through it", async () => {
      const cache = (_req, res) => {
        const end = res.end.bind(res);
        res.end = (...args) => end(...args);
        end(text);
      };
      expect((await route(express, guard(User), cache).get("/")).text).toBe('{"failed":true}');
    });
  });
});
