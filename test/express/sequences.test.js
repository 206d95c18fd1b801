// Random handlers, each run twice: behind a guard with the stored record, and without one with what the actor may see.
import { setImmediate as nextTurn } from "node:timers/promises";
import compression from "compression";
import session from "express-session";
import fc from "fast-check";
import { string } from "fieldgate";
import { expressGuard } from "fieldgate/express";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { actor, ada, pause, publicAda, SECRET, SlowUser, User, VERSIONS } from "./support.js";
import { ask, listen } from "./wire.js";

const RUNS = { seed: Number(process.env.SEED ?? 11), numRuns: Number(process.env.RUNS ?? 300) };

const NAMED = 409;
const UNTOUCHED = { record: { why: "no model has this field" }, text: "Text" };
const isGuarded = (status) => status < 300 || Number(status) === NAMED;
const failure = (status) => Object.assign(new Error("failed"), { status, stack: "failed" });

/** `raw` steps send what a model would not let pass, `head` steps fix the status, and `last` steps end the handler. */
const STEPS = {
  status: { run: ({ res }, status) => res.status(status) },
  header: { run: ({ res }) => res.set("X-Step", "set") },
  writeHead: { head: true, run: ({ res }, status) => res.writeHead(status, { "X-Head": "written" }) },
  flushHeaders: { head: true, run: ({ res }) => res.flushHeaders() },
  json: { head: true, run: ({ res, record }) => res.json(record) },
  "json list": { head: true, run: ({ res, record }) => res.json([record]) },
  "json null": { head: true, run: ({ res }) => res.json(null) },
  "json text": { head: true, raw: true, run: ({ res, text }) => res.json(text) },
  "json hidden": { head: true, raw: true, run: ({ res, text }) => res.json({ hidden: true, name: text }) },
  "json misfit": { head: true, raw: true, run: ({ res, text }) => res.json({ name: { text } }) },
  send: { head: true, run: ({ res, record }) => res.send(record) },
  "send nothing": { head: true, run: ({ res }) => res.send() },
  "send text": { head: true, raw: true, run: ({ res, text }) => res.send(text) },
  sendStatus: { head: true, run: ({ res }, status) => res.sendStatus(status) },
  "write nothing": { head: true, run: ({ res }) => res.write("") },
  "write text": { head: true, raw: true, run: ({ res, text }) => res.write(text) },
  end: { head: true, run: ({ res }) => res.end() },
  "end text": { head: true, raw: true, run: ({ res, text }) => res.end(text) },
  redirect: { head: true, run: ({ res }) => res.redirect("/there") },
  pause: {},
  "next(error)": { last: true, run: ({ next }, status) => next(failure(status)) },
  throw: {
    last: true,
    run: (_, status) => {
      throw failure(status);
    },
  },
};

const isAllowed = (step) => !(STEPS[step.name].raw && step.isGuarded);
const isHeldFlush = ({ name, isGuarded }) => isGuarded && /^(?:flushHeaders|write nothing)$/.test(name);

/** The steps that run, and for each whether a model speaks for its status. By Node's rule, the first head stands. */
function plan(steps) {
  const planned = [];
  let [status, hasHead, isRefused] = [200, false, false];
  for (const [name, given] of [...steps, ["end"]]) {
    // Once the handler pauses, a refused answer is taken back, so that an error handler can give another.
    if (isRefused && name === "pause") [status, hasHead, isRefused] = [200, false, false];
    if (!hasHead && /^(?:status|writeHead|sendStatus)$/.test(name)) status = given;
    if (!hasHead && name === "redirect") status = 302;
    planned.push({ name, given, isGuarded: isGuarded(status) });
    hasHead ||= STEPS[name].head;
    isRefused ||= !isAllowed(planned.at(-1));
    if (STEPS[name].last) break;
  }
  return planned;
}

/** An error or a write after the answer races with zlib and the session's store, with a guard or without. */
function answersOnce(steps) {
  const first = steps.findIndex(({ name }) => STEPS[name].head);
  return first < 0 || steps.slice(first + 1).every(({ name }) => /^(?:pause|status|end)$/.test(name));
}

function stepsFor(version) {
  const statuses = fc.constantFrom(200, 201, 204, 404, NAMED, 503, ...(version === 4 ? ["201", "409"] : []));
  const names = fc.oneof(fc.constantFrom(...Object.keys(STEPS)), fc.constantFrom("status", "json", "pause"));
  return fc.array(fc.tuple(names, statuses), { maxLength: 6, size: "max" });
}

/** It runs the steps that the query holds. Under a status that has a model, it sends `closed`. */
function handler(closed) {
  return (req, res, next) => {
    // Node reports a write after the end here.
    res.on("error", () => {});
    const runFrom = ([step, ...rest]) => {
      if (!step) return;
      if (step.name === "pause")
        return void pause()
          .then(() => runFrom(rest))
          .catch(next);
      STEPS[step.name].run({ res, next, ...(step.isGuarded ? closed : UNTOUCHED) }, step.given);
      runFrom(rest);
    };
    runFrom(JSON.parse(req.query.steps));
  };
}

const answerError = (error, _req, res, next) =>
  res.headersSent ? next(error) : res.status(500).send("Sorry");

const ERROR_HANDLERS = {
  "Express's own": [],
  "the app's": [answerError],
  "a slow": [(error, req, res, next) => void pause().then(() => answerError(error, req, res, next))],
  "one that sets its status first": [
    (error, req, res, next) => {
      if (res.headersSent) return next(error);
      res.status(500);
      void pause().then(() => answerError(error, req, res, next));
    },
  ],
};

const ON_PROBLEM = {
  "a slow": (_problem, _req, res) => pause().then(() => res.status(404).send("No")),
  "one that sets its status first": (_problem, _req, res) => {
    res.status(404);
    return pause().then(() => res.send("No"));
  },
};

const QuickUser = User.extend({ blueprints: { name: string({ get: async (name) => name }) } });
const SlowerUser = User.extend({
  blueprints: {
    name: string({
      get: (name) =>
        pause()
          .then(pause)
          .then(nextTurn)
          .then(() => name),
    }),
  },
});
const HOOKS = { sync: [User], async: [QuickUser, SlowUser, SlowerUser] };

const sessions = () => session({ secret: "test", resave: false, saveUninitialized: true });
const NEIGHBOURS = {
  nothing: [[], []],
  "compression before, a session after": [[compression({ threshold: 0 })], [sessions()]],
  "a session before, compression after": [[sessions()], [compression({ threshold: 0 })]],
};

/** What the two routes must agree on. The guard makes a response private, and may close its connection. */
function seen({ statusLine, headers, body, isWhole }) {
  const { date: _date, "cache-control": _cache, "set-cookie": cookie, ...rest } = headers;
  return { statusLine, headers: rest, hasCookie: cookie !== undefined, body, isWhole };
}

describe.each(VERSIONS)("Express $version", ({ express, version }) => {
  describe.each(Object.keys(HOOKS))("with %s hooks", (hooks) => {
    let server;
    const setUps = fc.record({
      model: fc.nat(HOOKS[hooks].length - 1),
      errorHandler: fc.constantFrom(...Object.keys(ERROR_HANDLERS)),
      neighbours: fc.constantFrom(...Object.keys(NEIGHBOURS)),
      method: fc.constantFrom("GET", "GET", "HEAD", "DELETE"),
    });
    const pathOf = (model, errorHandler, neighbours) =>
      `/${model}/${Buffer.from(errorHandler + neighbours).toString("hex")}`;

    beforeAll(async () => {
      const app = express().set("env", "test");
      for (const [errorHandler, onError] of Object.entries(ERROR_HANDLERS)) {
        for (const [neighbours, [before, after]] of Object.entries(NEIGHBOURS)) {
          const mount = (model, ...handlers) =>
            app.use(
              pathOf(model, errorHandler, neighbours),
              express.Router().all("/", ...handlers),
              ...onError,
            );
          mount("unguarded", ...before, ...after, handler({ record: publicAda }));
          for (const [index, Model] of HOOKS[hooks].entries()) {
            const guard = expressGuard({ actor, onProblem: ON_PROBLEM[errorHandler] });
            const guarded = guard(Model, { scope: "read", response: { [NAMED]: Model } });
            mount(index, ...before, guarded, ...after, handler({ record: ada, text: SECRET }));
          }
        }
      }
      server = await listen(app);
    });
    afterAll(() => server.close());

    const run = (model, { errorHandler, neighbours, method }, steps) =>
      ask(
        server,
        `${pathOf(model, errorHandler, neighbours)}?steps=${encodeURIComponent(JSON.stringify(steps))}`,
        {
          method,
          headers: { "Accept-Encoding": "gzip" },
        },
      );

    test("no closed value reaches the socket, and no request hangs", async () => {
      const holds = fc.asyncProperty(setUps, stepsFor(version).map(plan), async (setUp, steps) => {
        const { bytes, body } = await run(setUp.model, setUp, steps);
        expect(bytes + body).not.toContain(SECRET);
      });
      await fc.assert(holds, RUNS);
    });

    test("where only allowed things are sent, the client gets what an unguarded route gives", async () => {
      const allowed = stepsFor(version)
        .map(plan)
        .filter((steps) => steps.every(isAllowed));
      const holds = fc.asyncProperty(setUps, allowed, async (drawn, steps) => {
        const setUp = answersOnce(steps) ? drawn : { ...drawn, neighbours: "nothing" };
        const [guarded, unguarded] = await Promise.all([
          run(setUp.model, setUp, steps),
          run("unguarded", setUp, steps),
        ]);
        // A guard holds a flushed head back until it knows the body, so a cut connection has not even that.
        const isCut = guarded.bytes === "" && unguarded.body === "" && steps.some(isHeldFlush);
        expect(seen(isCut ? unguarded : guarded)).toStrictEqual(seen(unguarded));
      });
      await fc.assert(holds, RUNS);
    });
  });
});
