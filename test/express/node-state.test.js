// A guarded response is in the state that Node, Express and the handler take it to be in.
import compression from "compression";
import session from "express-session";
import { expressGuard } from "fieldgate/express";
import { describe, expect, test } from "vitest";
import { actor, ada, guard, noor, pause, publicAda, SECRET, SlowUser, User, VERSIONS } from "./support.js";
import { askOnce, exchange, listen } from "./wire.js";

const shown = JSON.stringify(publicAda);
const MODELS = [
  { hooks: "sync", Model: User },
  { hooks: "async", Model: SlowUser },
];
const failure = (status) => Object.assign(new Error("failed"), { status });
const answerError = (error, _req, res, next) =>
  res.headersSent ? next(error) : res.status(500).send("Sorry");

describe.each(VERSIONS)("Express $version", ({ express, version }) => {
  const app = () => express().set("env", "test");
  const get = (...handlers) => askOnce(app().get("/", ...handlers));

  describe("the status is the one that Node would send", () => {
    const named = guard(User, { response: { 409: User } });

    test.each([
      { how: "statusCode as text", set: (res) => (res.statusCode = "409") },
      { how: "statusCode with a fraction", set: (res) => (res.statusCode = 409.5) },
      { how: "statusCode past 32 bits", set: (res) => (res.statusCode = 2 ** 32 + 409) },
      ...(version === 4 ? [{ how: "status with text", set: (res) => res.status("409") }] : []),
    ])("after $how", async ({ set }) => {
      const { status, body } = await get(named, (_req, res) => (set(res), res.json(ada)));
      expect([status, body]).toStrictEqual([409, shown]);
    });

    test.each([
      { how: "writeHead with text", write: (res) => res.writeHead("409") },
      { how: "writeHeader", write: (res) => res.writeHeader(409) },
      { how: "a later statusCode", write: (res) => (res.writeHead(409).statusCode = 410) },
      { how: "flushHeaders, then another status", write: (res) => [res.flushHeaders(), res.status(410)] },
    ])("after $how", async ({ write }) => {
      const { bytes } = await get(named, (_req, res) => (write(res), res.end(SECRET)));
      expect(bytes).not.toContain(SECRET);
    });

    test("after a head from before the guard", async () => {
      const flush = (_req, res, next) => (res.flushHeaders(), next());
      const { bytes } = await get(flush, named, (_req, res) => res.status(410).end(SECRET));
      expect(bytes).not.toContain(SECRET);
    });
  });

  describe("after writeHead", () => {
    test.each([
      { how: "Express's own handler", handlers: [] },
      { how: "the app's", handlers: [answerError] },
      { how: "one that only ends", handlers: [(error, _req, res, _next) => res.destroy(error)] },
    ])("an error that goes to $how is no success", async ({ handlers }) => {
      const fail = (_req, res, next) => (res.writeHead(201), next(failure()));
      expect((await get(guard(User), fail, ...handlers)).bytes).toBe("");
    });

    test("headersSent is Node's own, and a header throws as it does without a guard", async () => {
      const seen = [];
      await get(guard(User), (_req, res) => {
        seen.push(res.headersSent, res.writeHead(201).headersSent, Object.hasOwn(res, "headersSent"));
        try {
          res.set("X-Late", "1");
        } catch ({ code }) {
          seen.push(code);
        }
        res.end();
      });
      expect(seen).toStrictEqual([false, true, false, "ERR_HTTP_HEADERS_SENT"]);
    });
  });

  describe.each(MODELS)("after res.json, with $hooks hooks", ({ Model }) => {
    test.each([
      { how: "Express's own handler", handlers: [] },
      { how: "one that asks headersSent", handlers: [answerError] },
      { how: "one that does not", handlers: [(_error, _req, res, _next) => res.status(500).json(ada)] },
    ])("an error that goes to $how does not take the answer back", async ({ handlers }) => {
      const respond = (_req, res, next) => (res.status(201).json(ada), next(failure(503)));
      const { status, body } = await get(guard(Model), respond, ...handlers);
      expect([status, body]).toStrictEqual([201, shown]);
    });

    test("the handler sees that it has answered", async () => {
      let seen;
      await get(guard(Model), (_req, res) => (seen = [res.json(ada).headersSent, res.writableEnded]));
      expect(seen).toStrictEqual([true, true]);
    });

    test("a second answer does not show in the headers while earlier middleware holds the end back", async () => {
      const holdEnd = (_req, res, next) => {
        const end = res.end.bind(res);
        res.end = (...args) => void pause().then(() => end(...args));
        next();
      };
      const respond = (_req, res) => res.json(ada).headersSent || res.json(ada);
      expect((await get(holdEnd, guard(Model), respond)).headers["content-length"]).toBe(`${shown.length}`);
    });

    test("what the handler did to headers does not tell a hidden record from a missing one", async () => {
      const before = (_req, res, next) => (res.setHeader("Link", ["<a>"]).set("X-Tag", "none"), next());
      const respond = (_req, res) => {
        res.removeHeader("X-Powered-By");
        res.appendHeader("Link", SECRET).set("x-tag", SECRET).json(noor);
      };
      const hidden = await get(before, guard(Model), respond);
      const missing = await get(before, guard(Model, { existing: () => undefined }), respond);
      const undated = ({ bytes }) => bytes.replace(/^Date: .*/m, "");
      expect([hidden.status, undated(hidden)]).toStrictEqual([404, undated(missing)]);
    });

    test("a later route that answers too changes nothing", async () => {
      const routes = app()
        .get("/", guard(Model), (_req, res, next) => (res.json(ada), next()))
        .use((_req, res) => res.status(404).json(ada));
      const { status, body } = await askOnce(routes);
      expect([status, body]).toStrictEqual([200, shown]);
    });

    test("pipelined requests are all answered, in order", async () => {
      const server = await listen(
        app().get("/:name", guard(Model), (req, res) => res.json({ ...ada, name: req.params.name })),
      );
      const request = (name, more = "") => `GET /${name} HTTP/1.1\r\nHost: localhost\r\n${more}\r\n`;
      const bytes = await exchange(
        server,
        request("a") + request("b") + request("c", "Connection: close\r\n"),
      );
      server.close();
      expect(bytes.match(/(?<="name":")\w/g)).toStrictEqual(["a", "b", "c"]);
    });

    test("the rest of the handler cannot send in the place of a hidden record", async () => {
      const onProblem = (_problem, _req, res) => pause().then(() => res.status(404).send("No"));
      const respond = (_req, res) => res.json(noor).end(SECRET);
      const { status, body } = await get(expressGuard({ actor, onProblem })(Model), respond);
      expect([status, body]).toStrictEqual([404, "No"]);
    });
  });

  test.each([
    { beside: "compression", neighbour: compression({ threshold: 0 }) },
    { beside: "a session", neighbour: session({ secret: "test", resave: false, saveUninitialized: true }) },
  ])("an answer that waits for a hook outlives an error, beside $beside", async ({ neighbour }) => {
    const respond = (_req, res, next) => (res.status(201).json(ada), next(failure()));
    const routes = app().get("/", neighbour, guard(SlowUser), respond);
    const { status, body } = await askOnce(routes, "/", { headers: { "Accept-Encoding": "gzip" } });
    expect([status, body]).toStrictEqual([201, shown]);
  });

  describe("Express's own answers", () => {
    const behind = (options) =>
      app().use(
        express
          .Router()
          .use(guard(User, options))
          .get("/", (_req, res) => res.json(ada))
          .put("/", (_req, res) => res.json(ada)),
      );

    test("to OPTIONS passes a router's guard", async () => {
      const { status, headers, body } = await askOnce(behind(), "/", { method: "OPTIONS" });
      expect([status, body.split(/, ?/).sort()]).toStrictEqual([200, ["GET", "HEAD", "PUT"]]);
      expect(headers.allow).toBe(body);
    });

    test("a handler's own text on OPTIONS does not, whatever its Allow header", async () => {
      const respond = (_req, res) => res.set("Allow", SECRET).send(SECRET);
      const { status, body } = await askOnce(app().options("/", guard(User), respond), "/", {
        method: "OPTIONS",
      });
      expect([status, body.includes(SECRET)]).toStrictEqual([500, false]);
    });

    test("to a path that no route takes stays a 404 where response names that status", async () => {
      expect((await askOnce(behind({ response: { 404: User } }), "/nowhere")).status).toBe(404);
    });
  });

  describe("an error whose status response names", () => {
    const named = guard(User, { response: { 409: User } });
    const fail = (_req, _res, next) => next(failure(409));
    const answerWith = (respond) => (error, _req, res, _next) => respond(res.status(error.status));

    test("keeps it under Express's own handler", async () => {
      expect((await get(named, fail)).status).toBe(409);
    });

    test("has its handler's record collided", async () => {
      const { status, body } = await get(
        named,
        fail,
        answerWith((res) => res.json(ada)),
      );
      expect([status, body]).toStrictEqual([409, shown]);
    });

    test.each([
      { what: "text", respond: (res) => res.send(SECRET) },
      { what: "an object that is no record", respond: (res) => res.json({ error: SECRET }) },
    ])("keeps it when its handler sends $what, which is refused", async ({ respond }) => {
      const { status, bytes } = await askOnce(app().get("/", named, fail).use(answerWith(respond)));
      expect([status, bytes.includes(SECRET)]).toStrictEqual([409, false]);
    });

    test("a refused handler cannot go on under it while a slow error handler waits", async () => {
      let goOn;
      const respond = (_req, res) => {
        res.send(SECRET);
        goOn = () => res.status(409).send(SECRET);
      };
      const slow = (_error, _req, _res, _next) => setImmediate(() => goOn());
      expect((await get(named, respond, slow)).bytes).not.toContain(SECRET);
    });
  });
});
