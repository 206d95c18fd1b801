// A handler whose answer was refused may go on, while an error handler or `onProblem` has yet to answer.
import { EventEmitter, once } from "node:events";
import { Readable } from "node:stream";
import { expressGuard } from "fieldgate/express";
import { describe, expect, test } from "vitest";
import { actor, ada, guard, noor, pause, publicAda, SECRET, SlowUser, User, VERSIONS } from "./support.js";
import { askOnce } from "./wire.js";

const LEFT_OVERS = {
  "a record": (res) => res.json(ada),
  "a record under a success": (res) => res.status(201).json(ada),
  "a record after an error's status is taken back": (res, status) => res.status(status).status(200).json(ada),
  text: (res) => res.send(SECRET),
  "a status alone": (res) => res.sendStatus(201),
  "a head and an end": (res) => res.writeHead(201).end(),
  "a flush and an end": (res) => [res.flushHeaders(), res.end()],
  "a write and an end": (res) => [res.write(SECRET), res.end(SECRET)],
  "a stream": (res) => Readable.from([SECRET]).pipe(res),
};

/** Calls back as a connection pool does: in the async context in which the pool was made. */
function makePool() {
  const pool = new EventEmitter();
  void (async () => {
    const [callback] = await once(pool, "query");
    await pause();
    callback();
  })();
  return (callback) => void pool.emit("query", callback);
}

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const app = () => express().set("env", "test");
  const get = (...handlers) => askOnce(app().get("/", ...handlers));

  describe.each([
    { refused: "text", first: (res) => res.send(SECRET), failure: 500 },
    { refused: "a stream", first: (res) => res.write(SECRET), failure: 500 },
    { refused: "a hidden record", first: (res) => res.json(noor), failure: 404 },
  ])("after $refused", ({ first, failure }) => {
    describe.each(["before", "after"])("where the status is set %s a wait", (when) => {
      test.each(Object.keys(LEFT_OVERS))("%s neither gets out nor makes a success", async (leftOver) => {
        const steps = new EventEmitter();
        const respond = async (_req, res) => {
          first(res);
          await once(steps, "handed over");
          LEFT_OVERS[leftOver](res, failure);
          await pause();
          steps.emit("gone on");
        };
        const answer = async (res) => {
          if (when === "before") res.status(failure);
          await pause();
          steps.emit("handed over");
          await once(steps, "gone on");
          res.status(failure).send("Sorry");
        };
        const guarded = expressGuard({ actor, onProblem: (_problem, _req, res) => answer(res) })(User);
        const { status, bytes } = await get(guarded, respond, (_error, _req, res, _next) => answer(res));
        expect([status, bytes.includes(SECRET)]).toStrictEqual([failure, false]);
      });
    });
  });

  test("an error handler that ends with no status does not wait for a stream that was paused", async () => {
    const respond = (_req, res) => Readable.from([SECRET, SECRET]).pipe(res);
    const onError = (_error, _req, res, _next) => pause().then(() => res.end("Sorry"));
    const { status, body } = await get(guard(User), respond, onError);
    expect([status, body]).toStrictEqual([500, ""]);
  });

  describe.each([
    { hooks: "sync", Model: User },
    { hooks: "async", Model: SlowUser },
  ])("for a hidden record, with $hooks hooks", ({ Model }) => {
    const guardWith = (onProblem) => expressGuard({ actor, onProblem })(Model);
    const respond = (_req, res) => res.json(noor);

    test("an async onProblem may answer with a success", async () => {
      const onProblem = ({ status }, _req, res) => pause().then(() => res.json({ failed: status }));
      const { status, body } = await get(guardWith(onProblem), respond);
      expect([status, body]).toStrictEqual([200, '{"failed":404}']);
    });

    test("onProblem may answer from a pool's callback", async () => {
      const query = makePool();
      const onProblem = (_problem, _req, res) => query(() => res.status(404).json({ failed: true }));
      const { status, body } = await get(guardWith(onProblem), respond);
      expect([status, body]).toStrictEqual([404, '{"failed":true}']);
    });

    test("such a callback that sets no status ends the response, without its body", async () => {
      const query = makePool();
      const onProblem = (_problem, _req, res) => query(() => res.json({ failed: true }));
      const { status, body } = await get(guardWith(onProblem), respond);
      expect([status, body]).toStrictEqual([404, ""]);
    });

    test("the route that onProblem goes on to has the response to itself, and is guarded", async () => {
      const query = makePool();
      const onProblem = (_problem, _req, _res, next) => next("route");
      const routes = app()
        .get("/", guardWith(onProblem), respond)
        .get("/", (_req, res) => query(() => res.status(203).json(ada)));
      const { status, body } = await askOnce(routes);
      expect([status, body]).toStrictEqual([203, JSON.stringify(publicAda)]);
    });

    test("the error handlers that onProblem goes on to are guarded", async () => {
      const onProblem = (_problem, _req, _res, next) => next(new Error("hidden"));
      const { body } = await get(guardWith(onProblem), respond, (_error, _req, res, _next) => res.json(ada));
      expect(body).toBe(JSON.stringify(publicAda));
    });
  });

  test.each([
    { refused: "text", first: (res) => res.send(SECRET) },
    { refused: "a stream", first: (res) => res.write(SECRET) },
  ])("an error handler may answer from a pool's callback, after $refused", async ({ first }) => {
    const query = makePool();
    const onError = (_error, _req, res, _next) => query(() => res.status(500).send("Sorry"));
    const { status, body } = await get(guard(User), (_req, res) => first(res), onError);
    expect([status, body]).toStrictEqual([500, "Sorry"]);
  });
});
