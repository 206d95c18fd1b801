// A handler whose answer was refused may go on, while an error handler or `onProblem` has yet to answer.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import { EventEmitter, once } from "node:events";
import { connect } from "node:net";
import { PassThrough, Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { expressGuard } from "fieldgate/express";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { actor, ada, guard, noor, pause, publicAda, SECRET, SlowUser, User, VERSIONS } from "./support.js";
import { ask, askOnce, listen } from "./wire.js";

const SORRY = fileURLToPath(new URL("sorry.txt", import.meta.url));

const LEFT_OVERS = {
  "a record": (res) => res.json(ada),
  "a record under a success": (res) => res.status(201).json(ada),
  "a record after an error's status is taken back": (res, status) => res.status(status).status(200).json(ada),
  text: (res) => res.send(SECRET),
  "text of a declared length": (res) => res.set("Content-Length", SECRET.length).end(SECRET),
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

/** A stream that `feed` fills from a pool's callback. */
function fedBy(query, feed) {
  const page = new PassThrough();
  query(() => feed(page));
  return page;
}

/** Ways to send the page "Sorry" with a 500, of which some part has lost its async context. */
const POOLED_PAGES = {
  "text from the callback": (res, query) => query(() => res.status(500).send("Sorry")),
  "a stream that is piped in the callback": (res, query) =>
    query(() => Readable.from(["So", "rry"]).pipe(res.status(500))),
  "a file from the callback": (res, query) => query(() => res.status(500).sendFile(SORRY)),
  "a stream that the callback feeds": (res, query) =>
    fedBy(query, (page) => page.end("Sorry")).pipe(res.status(500)),
  "a stream that is piped before the status is set": (res, query) =>
    fedBy(query, (page) => page.end("Sorry"))
      .pipe(res)
      .status(500),
  "a stream with a footer": (res, query) => {
    const page = fedBy(query, (fed) => fed.end("So"));
    page.pipe(res.status(500), { end: false });
    page.on("end", () => res.end("rry"));
  },
  "a fallback for a stream that fails": (res, query) => {
    const page = fedBy(query, (fed) => fed.destroy(new Error("no page")));
    page.pipe(res.status(500));
    page.on("error", () => res.end("Sorry"));
  },
  "text from a callback that is bound to its context": (res, query) => {
    res.status(500);
    query(AsyncResource.bind(() => res.send("Sorry")));
  },
  "a body of the length that the head declared": (res, query) => {
    res.writeHead(500, { "Content-Length": 5 });
    query(() => res.end("Sorry"));
  },
};

/** Answers that cannot be told from the handler's, since their callback sets no status. */
const DOUBTFUL_PAGES = {
  text: (res, query) => [res.status(500), query(() => res.send("Sorry"))],
  "a stream": (res, query) => [res.status(500), query(() => Readable.from(["So", "rry"]).pipe(res))],
  "a file": (res, query) => [res.status(500), query(() => res.sendFile(SORRY))],
  "the rest of a declared length": (res, query) => {
    res.writeHead(500, { "Content-Length": 5 });
    query(() => [res.write("So"), res.end("rry")]);
  },
  "text in place of a stream that was unpiped": (res, query) => {
    const page = new PassThrough();
    page.pipe(res.status(500));
    query(() => [page.unpipe(res), res.end("Sorry")]);
  },
  "text in place of a stream that was destroyed": (res, query) => {
    const page = new PassThrough();
    page.pipe(res.status(500));
    query(() => [page.destroy(), res.end("Sorry")]);
  },
};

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

  describe.each([
    { refused: "text", first: (res) => res.send(SECRET) },
    { refused: "a stream", first: (res) => res.write(SECRET) },
    { refused: "a hidden record", first: (res) => res.json(noor) },
  ])("an answer that comes by way of a pool, after $refused", ({ first }) => {
    const appWith = (page) => {
      const query = makePool();
      const guarded = expressGuard({ actor, onProblem: (_problem, _req, res) => void page(res, query) })(
        User,
      );
      const onError = (_error, _req, res, _next) => void page(res, query);
      return app().get("/", guarded, (_req, res) => void first(res), onError);
    };

    test.each(Object.keys(POOLED_PAGES))("arrives whole: %s", async (page) => {
      const { status, body, isWhole } = await askOnce(appWith(POOLED_PAGES[page]));
      expect([status, body, isWhole]).toStrictEqual([500, "Sorry", true]);
    });

    test.each(Object.keys(DOUBTFUL_PAGES))("loses its body, and does not hang: %s", async (page) => {
      const { status, body } = await askOnce(appWith(DOUBTFUL_PAGES[page]));
      expect([status, body]).toStrictEqual([500, ""]);
    });

    test("closes a connection whose head has promised that body", async () => {
      const routes = appWith(DOUBTFUL_PAGES["the rest of a declared length"]);
      const server = await listen(routes);
      // Or Node would close it in the end.
      server.keepAliveTimeout = 0;
      const { status } = await ask(server, "/", { headers: { Connection: "keep-alive" } });
      server.close();
      expect(status).toBe(500);
    });
  });

  test("onProblem may pipe a page that a pool feeds under a success", async () => {
    const query = makePool();
    const onProblem = (_problem, _req, res) => void fedBy(query, (page) => page.end("Sorry")).pipe(res);
    const { status, body } = await get(expressGuard({ actor, onProblem })(User), (_req, res) =>
      res.json(noor),
    );
    expect([status, body]).toStrictEqual([200, "Sorry"]);
  });

  test("the route that an error handler goes on to may answer from a pool's callback, and is guarded", async () => {
    const query = makePool();
    const routes = app()
      .get("/", guard(User), (_req, res) => res.send(SECRET))
      .use((_error, _req, _res, next) => next())
      .get("/", (_req, res) => query(() => res.status(203).json(ada)));
    const { status, body } = await askOnce(routes);
    expect([status, body]).toStrictEqual([203, JSON.stringify(publicAda)]);
  });

  // While a storage is on, every promise of the process is slower.
  test.each([1, 2])("the async context is off once a client leaves %i requests unanswered", async (count) => {
    const [run, disable] = ["run", "disable"].map((name) => vi.spyOn(AsyncLocalStorage.prototype, name));
    onTestFinished(() => vi.restoreAllMocks());
    const isOff = () => disable.mock.invocationCallOrder.at(-1) > run.mock.invocationCallOrder.at(-1);
    const refused = [];
    const onError = (_error, _req, res, _next) => void refused.push(res);
    const server = await listen(app().get("/", guard(User), (_req, res) => res.send(SECRET), onError));
    const socket = connect(server.address().port, "127.0.0.1");
    socket.write("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(count));
    await expect.poll(() => refused.length).toBe(count);
    expect(isOff()).toBe(false);

    socket.destroy();
    server.close();
    await expect.poll(isOff).toBe(true);
    for (const res of refused) res.json(ada);
    expect(isOff()).toBe(true);
  });
});
