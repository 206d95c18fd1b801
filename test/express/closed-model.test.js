import { allow, collection, deny, model, number, only, ownedBy, ref, string } from "fieldgate";
import { toOpenApi } from "fieldgate/express";
import { describe, expect, test, vi } from "vitest";
import { as, bytesOf, guard, open, route, serve, VERSIONS } from "./support.js";

const closedBy = (name, ...policies) =>
  model({
    name,
    roles: ["admin", "banned"],
    relations: { owner: ownedBy("ownerId"), published: (record) => record.isPublished === true },
    scopes: { audit: "read" },
    policies,
    blueprints: { id: string(), ownerId: string() },
  });

const Payroll = closedBy("Payroll", allow("admin"));
const Totals = open("Totals", { total: number() });
const Reason = open("Reason", { why: string() });
const row = { id: "1", ownerId: "ada" };

/** Each is closed to `actor` in every scope, whatever the record, and open to an admin whose id is ada. */
const CLOSED = [
  { why: "no allow names the actor", Model: Payroll, actor: as("bo") },
  { why: "a deny does", Model: closedBy("Denied", allow("*"), deny("banned")), actor: as("bo", "banned") },
  { why: "an only leaves it out", Model: closedBy("Staff", allow("*"), only("admin")), actor: as("bo") },
  { why: "a stranger owns nothing", Model: closedBy("Own", allow(["owner", "admin"])), actor: {} },
  { why: "only owners pass", Model: closedBy("Kept", allow("*"), only(["owner", "admin"])), actor: {} },
];

const ROUTES = [
  { method: "get", status: 404, options: {} },
  { method: "head", status: 404, options: {} },
  { method: "get", status: 404, options: { response: Totals } },
  { method: "get", status: 404, options: { response: { 200: Totals } } },
  { method: "get", status: 404, options: { response: Totals, responseScope: "read", scope: "audit" } },
  { method: "get", status: 404, options: { response: Totals, query: Reason } },
  { method: "get", status: 404, options: { response: Totals, body: Reason } },
  { method: "get", status: 404, options: { response: Totals, scope: "delete" } },
  { method: "get", status: 403, options: { response: Totals, list: true } },
  { method: "get", status: 403, options: { response: false } },
  { method: "options", status: 403, options: { response: Totals } },
  { method: "post", status: 403, options: { response: Totals } },
  { method: "post", status: 403, options: { response: Totals, scope: "read" } },
  { method: "post", status: 403, options: { response: Totals, body: false } },
  { method: "patch", status: 403, options: { response: Totals } },
  { method: "delete", status: 403, options: { response: Totals } },
];

describe.each(VERSIONS)("Express $version", ({ express }) => {
  const answering = () => vi.fn((_req, res) => res.sendStatus(202));

  describe.each(CLOSED)("a model that is closed because $why", ({ Model, actor }) => {
    test.each(ROUTES)("stops a $method with $options as a $status", async ({ method, status, options }) => {
      const handler = answering();
      const response = await route(express, guard(Model, options), handler)[method]("/").set(actor);
      expect([response.status, handler.mock.calls.length]).toStrictEqual([status, 0]);
    });

    test.each(["get", "post", "patch", "delete"])(
      "is a 404 on a %s with existing, unloaded",
      async (method) => {
        const [existing, handler] = [vi.fn(() => row), answering()];
        const api = route(express, guard(Model, { existing, body: Reason, response: Totals }), handler);
        expect((await api[method]("/").set(actor)).status).toBe(404);
        expect([existing.mock.calls, handler.mock.calls]).toStrictEqual([[], []]);
        expect((await api[method]("/").set(as("ada", "admin"))).status).toBe(202);
      },
    );

    test("keeps every function of a store from running", async () => {
      const called = vi.fn(() => row);
      const store = { list: called, find: called, insert: called, update: called, remove: called };
      const api = serve(express, (app) => app.use(guard.resource(Model, store)));
      const requests = [api.get("/"), api.post("/"), api.get("/1"), api.put("/1"), api.delete("/1")];
      const statuses = [];
      for (const request of requests) statuses.push((await request.set(actor)).status);
      expect([statuses, called.mock.calls]).toStrictEqual([[403, 403, 404, 404, 404], []]);
    });
  });

  test("an envelope's totals are for those to whom the guard's own model is open", async () => {
    const Page = open("Page", { items: collection(ref(Payroll)), total: number() });
    const api = route(express, guard(Payroll, { response: Page }), (_req, res) =>
      res.json({ items: [row], total: 42 }),
    );
    expect((await api.get("/")).text).not.toContain("42");
    expect((await api.get("/").set(as("bo", "admin"))).body).toStrictEqual({ items: [row], total: 42 });
  });

  test("the 404 is that of a missing record, byte for byte", async () => {
    const closed = await route(express, guard(Payroll), answering()).get("/");
    const missing = await route(express, guard(Totals, { existing: () => null }), answering()).get("/");
    expect(bytesOf(closed)).toStrictEqual(bytesOf(missing));
  });

  test("the route's scope decides, and not the response's", async () => {
    const Audited = closedBy("Audited", allow("*", "read"), deny("*", "audit"));
    const api = route(express, guard(Audited, { scope: "audit", responseScope: "read" }), answering());
    expect((await api.get("/")).status).toBe(404);
  });

  test.each([
    { why: "the actor may own one", Model: closedBy("Own", allow("owner")), actor: as("bo") },
    { why: "a relation of the app's may hold", Model: closedBy("Blog", allow("published")), actor: {} },
  ])("the handler runs where some record may be open, since $why", async ({ Model, actor }) => {
    expect((await route(express, guard(Model), answering()).get("/").set(actor)).status).toBe(202);
  });

  test("an actor who can see the record, and may not act on it, is told so", async () => {
    const Notice = closedBy("Notice", allow("*", "read"), allow("admin"));
    const api = route(express, guard(Notice, { existing: () => row }), answering());
    expect((await api.delete("/")).status).toBe(403);
  });

  test("another model takes the body of a stranger who signs in", async () => {
    const api = route(express, guard(Payroll, { body: Reason }), answering());
    expect((await api.post("/").send({ why: "x" })).status).toBe(202);
  });
});

test("OpenAPI leaves out a route whose own model is closed, whatever its response", () => {
  const routes = { "GET /totals": guard(Payroll, { response: Totals }) };
  const pathsFor = (actor) =>
    Object.keys(toOpenApi({ info: { title: "T", version: "1" }, actor, routes }).paths);
  expect([pathsFor(null), pathsFor({ id: "bo", roles: ["admin"] })]).toStrictEqual([[], ["/totals"]]);
});
