import { describe, expect, test, vi } from "vitest";
import { actor, ada, as, bytesOf, issuesOf, noor, pause, publicAda, serve, VERSIONS } from "./support.js";

const admin = as("grace", "admin");

/** A store in memory. `wait` makes each of its functions async. */
function memoryStore({ wait = false } = {}) {
  const rows = new Map([ada, noor].map((row) => [row.id, row]));
  const functions = {
    list: ({ limit }) => [...rows.values()].filter((row) => !row.hidden).slice(0, limit),
    find: (id) => rows.get(id),
    insert: (value) => rows.set("new", { id: "new", ...value }).get("new"),
    update: (id, value) => rows.set(id, { ...rows.get(id), ...value }).get(id),
    remove: (id) => rows.delete(id),
  };
  const spied = Object.entries(functions).map(([name, run]) => [
    name,
    vi.fn(wait ? (...args) => pause().then(() => run(...args)) : run),
  ]);
  return { rows, ...Object.fromEntries(spied) };
}

// A resource takes its router from the Express that is installed, so the library is loaded once for each.
const installs = [];
for (const { version, express } of VERSIONS) {
  vi.resetModules();
  vi.doMock("express", () => ({ default: express }));
  const { expressGuard } = await import("fieldgate/express");
  const { deny, string } = await import("fieldgate");
  const { User } = await import("./support.js");
  installs.push({ version, express, expressGuard, deny, string, User });
}

describe.each(installs)("Express $version", ({ express, expressGuard, deny, string, User }) => {
  const guard = expressGuard({ actor });
  const apiFor = (store, options, Model = User) =>
    serve(express, (app) => app.use("/users", guard.resource(Model, store, options)));

  test("a resource is a router of this Express", () => {
    const router = guard.resource(User, memoryStore());
    expect(router.route === express.Router().route).toBe(true);
  });

  test.each([false, true])("it lists, gets, creates, updates and deletes (async: %s)", async (wait) => {
    const store = memoryStore({ wait });
    const api = apiFor(store);
    const seen = ({ status, body }) => [status, body];
    expect(seen(await api.get("/users"))).toStrictEqual([200, [publicAda]]);
    expect(seen(await api.get("/users/ada"))).toStrictEqual([200, publicAda]);
    const created = await api.post("/users").send({ name: "Kim", plan: "pro" });
    expect(seen(created)).toStrictEqual([201, { id: "new", name: "Kim" }]);
    expect((await api.patch("/users/new").set(as("new")).send({ age: 30 })).body.age).toBe(30);
    expect((await api.put("/users/new").set(as("new")).send({ name: "Kit" })).status).toBe(200);
    expect(store.rows.get("new")).toStrictEqual({ id: "new", name: "Kit", plan: "free", years: 30 });
    expect(seen(await api.delete("/users/new").set(admin))).toStrictEqual([204, {}]);
    expect([...store.rows.keys()]).toStrictEqual(["ada", "noor"]);
  });

  test("each function of the store is given the actor and the request last, with the mount's params", async () => {
    const store = memoryStore();
    const seen = [];
    for (const name of ["list", "find", "insert", "update", "remove"]) {
      const run = store[name];
      store[name] = function (...args) {
        const call = args.at(-1);
        seen.push([name, args.length, call.actor.id, call.req.params.org, this === store].join());
        return run(...args);
      };
    }
    const api = serve(express, (app) => app.use("/:org/users", guard.resource(User, store)));
    await api.get("/acme/users").set(admin);
    await api.post("/acme/users").set(admin).send({ name: "Kim" });
    await api.patch("/acme/users/ada").set(admin).send({ name: "Kim" });
    await api.delete("/acme/users/ada").set(admin);
    expect(seen).toStrictEqual(
      ["list,2", "insert,2", "find,2", "update,3", "find,2", "remove,2"].map(
        (call) => `${call},grace,acme,true`,
      ),
    );
  });

  test("a refused request never reaches the store's writes", async () => {
    const store = memoryStore();
    const api = apiFor(store, { unauthorized: "reject" });
    expect(issuesOf(await api.post("/users").send({ name: "Kim", plan: "pro" }))).toStrictEqual([
      "/plan forbidden",
    ]);
    expect((await api.patch("/users/ada").set(as("ada")).send({ name: "Q" })).status).toBe(422);
    expect((await api.delete("/users/ada").set(as("ada"))).status).toBe(403);
    expect((await api.get("/users?sort=plan")).status).toBe(400);
    for (const name of ["list", "insert", "update", "remove"]) expect(store[name]).not.toHaveBeenCalled();
  });

  test.each(["get", "patch", "delete"])(
    "%s answers a hidden record as it does a missing one",
    async (method) => {
      const api = apiFor(memoryStore());
      const hidden = await api[method]("/users/noor");
      expect(hidden.status).toBe(404);
      expect(bytesOf(hidden)).toStrictEqual(bytesOf(await api[method]("/users/nobody")));
    },
  );

  test("sending back what was read writes nothing", async () => {
    const store = memoryStore();
    const api = apiFor(store, { unauthorized: "reject" });
    const { body } = await api.get("/users/ada").set(as("ada"));
    expect((await api.put("/users/ada").set(as("ada")).send(body)).body).toStrictEqual(body);
    expect(store.update).not.toHaveBeenCalled();
  });

  test("where update gives nothing the record is found again, and is a 404 if it has gone", async () => {
    const store = memoryStore();
    const rename = (update) =>
      apiFor({ ...store, update })
        .patch("/users/ada")
        .set(admin);
    const found = await rename((id, value) => void store.update(id, value)).send({ name: "Kim" });
    expect(found.body.name).toBe("Kim");
    expect((await rename((id) => void store.remove(id)).send({ name: "Kit" })).status).toBe(404);
  });

  test.each([
    { fault: "lists a hidden record", says: "hidden", list: () => [ada, noor], method: "get", path: "" },
    { fault: "lists an envelope", says: "array", list: () => ({ rows: [ada] }), method: "get", path: "" },
    { fault: "inserts and gives nothing", says: "insert", insert: () => {}, method: "post", path: "" },
    { fault: "updates and gives a count", says: "update", update: () => [1], method: "patch", path: "/ada" },
    {
      fault: "rejects",
      says: "down",
      find: () => Promise.reject(new Error("down")),
      method: "get",
      path: "/ada",
    },
  ])("a store that $fault is a mistake of the server", async ({ says, method, path, ...functions }) => {
    const api = apiFor({ ...memoryStore(), ...functions });
    expect((await api[method](`/users${path}`).set(as("ada")).send({ name: "Kim" })).status).toBe(500);
    expect(api.errors[0].message).toContain(says);
  });

  test("each action may have a scope of the model's own", async () => {
    const Brief = User.extend({ blueprints: { name: string({ policies: [deny("*", "summary")] }) } });
    const store = memoryStore();
    const api = apiFor(store, { scopes: { list: "summary", create: "import" } }, Brief);
    expect((await api.get("/users")).body).toStrictEqual([{ id: "ada" }]);
    expect((await api.post("/users").send({ name: "Kim", plan: "pro" })).body.name).toBe("Kim");
    expect(store.rows.get("new").plan).toBe("pro");
  });

  test("other paths go on to the app", async () => {
    const api = serve(express, (app) =>
      app
        .use("/users", guard.resource(User, memoryStore()))
        .get("/users/ada/photo", (_req, res) => res.send("x")),
    );
    expect((await api.get("/users/ada/photo")).text).toBe("x");
  });

  describe("with a transaction", () => {
    const rename = (api) => api.patch("/users/ada").set(admin).send({ name: "Kim" });

    test("a write loads and stores through the transaction's store, and a read needs none", async () => {
      const [outside, inside] = [memoryStore(), memoryStore()];
      const transaction = vi.fn((work) => work(inside));
      const api = apiFor(outside, { transaction });
      await rename(api);
      await api.post("/users").send({ name: "Kit" });
      await api.delete("/users/noor").set(admin);
      expect([...inside.rows.values()].map(({ name }) => name)).toStrictEqual(["Kim", "Kit"]);
      expect(outside.find).not.toHaveBeenCalled();
      expect((await api.get("/users/ada")).body).toStrictEqual(publicAda);
      expect(transaction).toHaveBeenCalledTimes(3);
    });

    test("the actor is found before it, the context is made inside it, and the response follows its commit", async () => {
      const events = [];
      const noting = expressGuard({
        actor: (req) => (events.push("actor"), actor(req)),
        context: () => events.push("context"),
      });
      const transaction = async (work, { req }) => {
        events.push("begin");
        await work();
        await pause();
        events.push(req.res.headersSent ? "answered too soon" : "commit");
      };
      const api = serve(express, (app) =>
        app.use("/users", noting.resource(User, memoryStore(), { transaction })),
      );
      expect((await rename(api)).status).toBe(200);
      expect(events).toStrictEqual(["actor", "begin", "context", "commit"]);
    });

    test("a retry collides the body as it was sent, with the record as it is then", async () => {
      const Marked = User.extend({ blueprints: { password: string({ set: (text) => `hash(${text})` }) } });
      const [first, second] = [memoryStore(), memoryStore()];
      second.rows.set("ada", { ...ada, address: { street: "A 1" } });
      const transaction = (work) => work(first).then(() => work(second));
      const patch = { password: "new", address: { city: "Oslo" } };
      await apiFor(first, { transaction }, Marked).patch("/users/ada").set(as("ada")).send(patch);
      expect(second.rows.get("ada")).toMatchObject({
        password: "hash(new)",
        address: { street: "A 1", city: "Oslo" },
      });
    });

    test.each([
      {
        fault: "fails to commit",
        says: "busy",
        transaction: (work) => work().then(() => Promise.reject(new Error("busy"))),
      },
      { fault: "never runs its work", says: "Await work()", transaction: async () => {} },
      { fault: "gives work no store", says: "the store lacks", transaction: (work) => work({ query() {} }) },
    ])("one that $fault is a 500, never a success", async ({ says, transaction }) => {
      const api = apiFor(memoryStore(), { transaction });
      expect((await rename(api)).status).toBe(500);
      expect(api.errors[0].message).toContain(says);
    });

    test("an error of the store reaches it, so that it rolls back", async () => {
      const rollBack = vi.fn();
      const store = { ...memoryStore(), update: () => JSON.parse("{") };
      const api = apiFor(store, { transaction: (work) => work().catch(rollBack) });
      expect((await rename(api)).status).toBe(500);
      expect(rollBack).toHaveBeenCalledExactlyOnceWith(expect.any(SyntaxError));
    });
  });
});
