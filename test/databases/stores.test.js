// The contract of a ready store. Each test runs on every ORM and database.
import { spawn } from "node:child_process";
import { once } from "node:events";
import express from "express";
import {
  allow,
  check,
  collection,
  container,
  date,
  DefinitionError,
  deny,
  InputError,
  matches,
  model,
  number,
  only,
  ownedBy,
  ref,
  string,
} from "fieldgate";
import supertest from "supertest";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { issuesOf } from "../express/support.js";
import { HOSTS } from "./hosts/index.js";
import { appFor, as, guard, thingModel } from "./support.js";

const [ada, ben, staff] = [as("ada"), as("ben"), as("sam", { roles: ["staff"] })];
const at = (hour) => new Date(`2026-03-02T${hour}:00:00Z`);

const DATA = {
  projects: [
    { id: 1, orgId: "acme", name: "Roof" },
    { id: 2, orgId: "acme", name: "Wall" },
    { id: 3, orgId: "zenith", name: "Moat" },
  ],
  things: [
    {
      id: 1,
      slug: "one",
      title: "100% Cotton",
      ownerId: "ada",
      status: "live",
      level: 2,
      flag: true,
      at: at(10),
      day: "2026-03-01",
      meta: { note: "b", rank: 10, kept: 1 },
      tags: ["x", "y"],
      projectId: 1,
    },
    {
      id: 2,
      slug: "two",
      title: "École a_b",
      ownerId: "ada",
      status: "draft",
      level: 2,
      flag: false,
      at: at(11),
      day: "2026-03-02",
      meta: { note: "a", rank: 9 },
      tags: ["y"],
      projectId: 2,
    },
    {
      id: 3,
      slug: "three",
      title: "a.b cotton",
      ownerId: "ben",
      status: "live",
      level: 1,
      meta: {},
      tags: [],
      projectId: 3,
    },
    {
      id: 4,
      slug: "four",
      title: "axb",
      ownerId: "ben",
      status: "draft",
      level: 2,
      projectId: 3,
      parentId: 3,
    },
    { id: 5, slug: "five", title: null, ownerId: null, status: "live", level: null, parentId: 2 },
  ],
  members: [
    { id: 1, thingId: 1, userId: "cat", role: "reader" },
    { id: 2, thingId: 1, userId: "ben", role: "banned" },
  ],
};

const idsOf = ({ status, body }) => (status === 200 ? body.map(({ id }) => id) : body);

describe.each(HOSTS)("$name", (host) => {
  const Thing = thingModel(host);
  const isMongoose = host.orm === "mongoose";
  const isPrisma = host.orm === "prisma";
  let database;
  beforeAll(async () => void (database = await host.open()));
  beforeEach(() => database.fill(DATA));
  afterAll(() => database?.close());

  async function serve(Model = Thing, store = database.store(), options) {
    const app = appFor(Model, store, options);
    const server = app.listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close());
    return Object.assign(supertest(server), { errors: app.errors });
  }
  const rowOf = async (id) => (await database.rows()).find((row) => row.id === id);
  const callOf = (scope, actor, existing, Model = Thing) => ({
    interaction: Model.interact({ actor, scope, existing }),
    existing,
  });

  describe("lists", () => {
    test("each actor gets the rows that exist for it, in full pages, with a total", async () => {
      const api = await serve(Thing, database.store(), { total: true });
      const page = async (who, query = "") => {
        const response = await api.get(`/things${query}`).set(who);
        return [idsOf(response), response.headers["x-total-count"]];
      };
      expect(await page({})).toStrictEqual([[1, 3, 5], "3"]);
      expect(await page(ada)).toStrictEqual([[1, 2, 3, 5], "4"]);
      expect(await page(staff)).toStrictEqual([[1, 2, 3, 4, 5], "5"]);
      expect(await page(ben, "?limit=2&offset=1")).toStrictEqual([[3, 4], "4"]);
      expect(await page(ben, "?filter[level]=2&limit=1")).toStrictEqual([[1], "2"]);
      expect(await page(ben, `?offset=${2 ** 32}`)).toStrictEqual([[], "4"]);
    });

    const onPrismaSqlite = isPrisma && host.dialect === "sqlite";
    const REFUSED = "400";
    const outcomeOf = (response) =>
      response.body.errors?.[0].code === "unsupported" ? String(response.status) : idsOf(response);
    test.each([
      ["filter[level]=2", [1, 2, 4]],
      ["filter[level][ne]=2", [3, 5]],
      ["filter[level][gt]=1.5", [1, 2, 4]],
      ["filter[level][lte]=1.5", [3]],
      ["filter[level][in]=1,1.5,99999999999", [3]],
      ["filter[level][lt]=9000000000000000", [1, 2, 3, 4]],
      ["filter[level][null]=true", [5]],
      ["filter[title][null]=false&filter[level]=1", [3]],
      ["filter[handle]=one", [1]],
      ["filter[handle]=ONE", []],
      ["filter[handle]=a%00%F0%9F%98%80", []],
      ["filter[handle][gte]=three", [2, 3]],
      ["filter[flag]=false", [2]],
      ["filter[at][gt]=2026-03-02T10:00:00Z", [2]],
      ["filter[at]=2026-03-02T11:00:00%2B01:00", [1]],
      ["filter[day]=2026-03-02", [2]],
      ["filter[day][lt]=2026-03-02", [1]],
      ["filter[meta.note]=a", [2]],
      ["filter[meta.note][ne]=a", [1, 3, 4, 5]],
      ["filter[meta.note][null]=true", [3, 4, 5]],
      ["filter[meta.rank][gt]=9", onPrismaSqlite ? REFUSED : [1]],
      ["filter[meta.note][contains]=B", [1]],
      ["filter[tags]=x", onPrismaSqlite ? REFUSED : [1]],
      ["filter[tags][ne]=x", onPrismaSqlite ? REFUSED : [2, 3, 4, 5]],
      ["filter[tags][startsWith]=Y", isPrisma ? REFUSED : [1, 2]],
      ["filter[title][contains]=COTTON", [1, 3]],
      ["filter[title][startsWith]=A", [3, 4]],
      ["filter[title][startsWith]=%C3%A9COLE", [2]],
      ["filter[title][contains]=a.b", [3]],
      ["filter[title][contains]=a_b", onPrismaSqlite ? REFUSED : [2]],
      ["filter[title][contains]=%25", onPrismaSqlite ? REFUSED : [1]],
      ["filter[title][contains]=%5B*%5C(!", []],
      ["filter[status][startsWith]=li", [1, 3, 5]],
      ["filter[level][null]=false&sort=-level", [1, 2, 4, 3]],
      ["filter[level]=2&sort=level,-handle", [2, 1, 4]],
      ["filter[meta.rank][null]=false&sort=meta.rank", isPrisma ? REFUSED : [2, 1]],
      ["sort=tags", REFUSED],
    ])("%s gives %j", async (query, expected) => {
      const response = await (await serve()).get(`/things?${query}`).set(staff);
      expect(outcomeOf(response)).toStrictEqual(expected);
    });

    test("a filter of a thousand values is no error of the server's", async () => {
      const api = await serve();
      const many = (make) => Array.from({ length: 1000 }, (_, index) => make(index)).join();
      const days = many((index) => new Date(Date.UTC(2026, 2, index + 2)).toISOString().slice(0, 10));
      const responses = [
        await api.get(`/things?filter[level][in]=${many(Number)}`),
        await api.get(`/things?filter[day][in]=${days}`).set(ada),
      ];
      expect(responses.map(outcomeOf)).toStrictEqual(onPrismaSqlite ? [REFUSED, REFUSED] : [[1, 3], [2]]);
    });

    test("where adds a native condition, and cannot widen the actor's", async () => {
      const { is, or } = database.native;
      const store = database.store({ model: Thing });
      const rows = await store.list({ where: or(is("slug", "two"), is("slug", "three")) }, { actor: null });
      expect(rows.map(({ slug }) => slug)).toStrictEqual(["three"]);
      await expect(store.list({ where: database.native.empty.at(-1) }, { actor: null })).rejects.toThrow(
        /undefined or empty/,
      );
    });
  });

  describe("one record", () => {
    test("is created, read, patched and deleted, with values in the ORM's form", async () => {
      const api = await serve();
      const sent = {
        handle: "new",
        title: "New",
        at: "2026-03-02T10:00:00.123Z",
        day: "2026-03-04",
        meta: { note: "DbNull" },
        tags: ["a"],
        flag: false,
      };
      const created = await api
        .post("/things")
        .set(ada)
        .send({ ...sent, id: 1, ownerId: "ben" });
      expect([created.status, created.body]).toMatchObject([
        201,
        { ...sent, ownerId: "ada", status: "draft" },
      ]);
      const path = `/things/${created.body.id}`;
      expect((await api.get(path).set(ada)).body).toStrictEqual(created.body);

      const patched = await api.patch(path).set(ada).send({ meta: null, day: "2026-12-31", at: null });
      expect(patched.body).toStrictEqual({ ...created.body, meta: null, day: "2026-12-31", at: null });
      expect((await rowOf(created.body.id)).meta).toBeNull();
      expect((await api.delete(path).set(ada)).status).toBe(204);
      expect(await rowOf(created.body.id)).toBeUndefined();
    });

    test("a patch keeps the parts that it leaves out, declared or not", async () => {
      await (
        await serve()
      )
        .patch("/things/1")
        .set(ada)
        .send({ meta: { note: "c" } })
        .expect(200);
      expect((await rowOf(1)).meta).toStrictEqual({ note: "c", rank: 10, kept: 1 });
    });

    test("a hidden record, a missing one, and an id that the column cannot hold get the same 404", async () => {
      const api = await serve();
      const missing = (await api.get("/things/99").set(ben)).text;
      for (const id of [
        "2",
        "abc",
        "1abc",
        "01",
        "1.0",
        "1e0",
        "%201",
        "99999999999999999999999",
        "%00",
        "%F0%9F%98%80",
      ]) {
        for (const method of ["get", "patch", "delete"]) {
          const { status, text } = await api[method](`/things/${id}`).set(ben).send({ title: "x" });
          expect([id, method, status, text]).toStrictEqual([id, method, 404, missing]);
        }
      }
      expect((await api.patch("/things/1").set(ben).send({ title: "x" })).status).toBe(403);
    });

    test("the database does not return a hidden row to a read", async () => {
      const store = database.store({ model: Thing });
      expect(await store.find(2, callOf("read", { id: "ben" }))).toBeUndefined();
      expect(await store.find(2, callOf("read", { id: "ada" }))).toMatchObject({ slug: "two" });
      expect(await store.find({ $ne: null })).toBeUndefined();
    });

    test("the option id names another key, which a patch may change", async () => {
      const api = await serve(Thing, database.store({ id: "slug" }));
      expect((await api.get("/things/ONE")).status).toBe(404);
      expect((await api.patch("/things/one").set(ada).send({ handle: "uno" })).body).toMatchObject({
        id: 1,
        handle: "uno",
      });
      expect((await api.post("/things").set(ada).send({ handle: "six" })).body).toMatchObject({
        handle: "six",
      });
    });

    test("softDelete stamps the row, and no function sees it again", async () => {
      const api = await serve(Thing, database.store({ softDelete: "deletedAt" }), { total: true });
      await api.delete("/things/1").set(ada).expect(204);
      expect(Date.now() - (await rowOf(1)).deletedAt).toBeLessThan(60_000);
      const listed = await api.get("/things").set(staff);
      expect([idsOf(listed), listed.headers["x-total-count"]]).toStrictEqual([[2, 3, 4, 5], "4"]);
      for (const method of ["get", "patch", "delete"])
        expect((await api[method]("/things/1").set(staff).send({ level: 3 })).status).toBe(404);
    });
  });

  describe("constraints", () => {
    test("a taken value is a 409 at the field that was sent, with no word of the driver's", async () => {
      const api = await serve();
      for (const response of [
        await api.post("/things").set(ada).send({ handle: "two" }),
        await api.patch("/things/1").set(ada).send({ handle: "two" }),
      ]) {
        expect(response.body).toStrictEqual({
          type: "about:blank",
          title: "Conflict",
          status: 409,
          detail: "handle is taken.",
          errors: [{ code: "taken", path: ["handle"], message: "is taken", pointer: "/handle" }],
        });
      }
    });

    test("one that the actor did not send is the record's", async () => {
      const api = await serve(Thing.extend({ blueprints: { handle: string({ fixed: () => "two" }) } }));
      expect(issuesOf(await api.post("/things").set(ada).send({}))).toStrictEqual([" taken"]);
    });

    test.skipIf(isMongoose)("a broken foreign key is a 409", async () => {
      const api = await serve(Thing.extend({ blueprints: { parentId: number({ nullable: true }) } }));
      const patched = await api.patch("/things/1").set(ada).send({ projectId: 99, parentId: 2 });
      const created = await api.post("/things").set(ada).send({ projectId: 1, parentId: 99 });
      const deleted = await api.delete("/things/1").set(ada);
      expect([patched, created, deleted].map((each) => [each.status, ...issuesOf(each)])).toStrictEqual([
        [409, "/projectId missing"],
        [409, "/parentId missing"],
        [409, " missing"],
      ]);
    });

    test.skipIf(host.name === "Drizzle on SQLite")(
      "a value that the column cannot hold is a 422",
      async () => {
        const api = await serve(Thing.extend({ blueprints: { kind: string() } }));
        const response = await api.patch("/things/1").set(ada).send({ kind: "other" });
        expect([response.status, response.body.errors[0].code]).toStrictEqual([422, "type"]);
      },
    );

    test("so is text that is cut inside a character, which a driver would change", async () => {
      const api = await serve();
      for (const patch of [{ title: "\ud83d" }, { tags: ["\ud83d"] }, { meta: { votes: { "\ud83d": 1 } } }])
        expect(issuesOf(await api.patch("/things/1").set(ada).send(patch))).toStrictEqual([
          `/${Object.keys(patch)[0]} type`,
        ]);
    });

    test("text with a NUL is refused, or stored whole", async () => {
      const answer = await (await serve()).patch("/things/1").set(ada).send({ title: "a\0b" });
      const isRefused = answer.status === 422;
      expect(isRefused ? issuesOf(answer) : (await rowOf(1)).title).toStrictEqual(
        isRefused ? ["/title type"] : "a\0b",
      );
    });

    test.skipIf(isMongoose).each([1.5, 1e18])("and %d for a column of integers", async (level) => {
      expect(issuesOf(await (await serve()).patch("/things/1").set(ada).send({ level }))).toStrictEqual([
        "/level type",
      ]);
    });

    test("a field without a column is an error, and is not dropped", async () => {
      const api = await serve(Thing.extend({ blueprints: { colour: string() } }));
      await api.patch("/things/1").set(ada).send({ colour: "red" }).expect(500);
      expect(api.errors[0].message).toMatch(/has no column "colour"/);
    });
  });

  describe("linked rows", () => {
    const inOrg = (orgId) => as("ada", { orgId });
    const idField = number({ storedAs: isMongoose ? "_id" : "id", policies: [allow("*", "read")] });
    const Project = model({
      name: "Project",
      policies: [allow("*", "read")],
      blueprints: { name: string() },
    });
    const tenantModel = (sameOrg) =>
      model({
        name: "Thing",
        relations: { sameOrg },
        policies: [only("sameOrg"), allow("authenticated")],
        blueprints: {
          id: idField,
          title: string(),
          projectId: number({ nullable: true }),
          project: ref(Project),
        },
      });
    const Tenant = tenantModel(ownedBy("project.orgId", "orgId"));
    // MongoDB cannot follow a ref in a filter.
    const relations = {
      sameOrg: ({ actor }) =>
        database.native.or(
          ...(actor?.orgId === "acme" ? [1, 2] : [3]).map((id) => database.native.is("projectId", id)),
        ),
    };
    const tenantStore = (options) => database.store({ ...(isMongoose && { relations }), ...options });
    const withProject = { drizzle: { project: true }, prisma: { project: true }, mongoose: "project" };

    test("what a relation reads is loaded, and shown to it alone", async () => {
      const { body } = await (await serve(Tenant, tenantStore())).get("/things").set(inOrg("acme"));
      expect(body).toStrictEqual([
        { id: 1, title: "100% Cotton", projectId: 1 },
        { id: 2, title: "École a_b", projectId: 2 },
      ]);
    });

    test.each([
      { by: "ownedBy", Model: Tenant, options: {} },
      { by: "ownedBy, with the project included", Model: Tenant, options: { load: withProject } },
      {
        by: "a plain function",
        Model: tenantModel((row, { actor }) => row.project && row.project.orgId === actor?.orgId),
        options: { load: withProject, relations },
      },
    ])("a foreign key cannot take a record to another tenant, by $by", async ({ Model, options }) => {
      const api = await serve(Model, tenantStore(options));
      const statuses = async (send) =>
        Promise.all(
          [3, 99, null].map(
            async (projectId) => (await send().set(inOrg("acme")).send({ projectId, title: "x" })).status,
          ),
        );
      expect(await statuses(() => api.patch("/things/1"))).toStrictEqual([403, 403, 403]);
      expect(await statuses(() => api.post("/things"))).toStrictEqual([403, 403, 403]);
      expect([(await rowOf(1)).projectId, (await database.rows()).length]).toStrictEqual([1, 5]);

      expect((await api.patch("/things/1").set(inOrg("acme")).send({ projectId: 2 })).body).toMatchObject({
        projectId: 2,
      });
      expect((await api.patch("/things/1").set(inOrg("acme")).send({ title: "y" })).body).toMatchObject({
        title: "y",
      });
      expect((await api.post("/things").set(inOrg("acme")).send({ projectId: 1 })).body).toMatchObject({
        projectId: 1,
      });
    });

    test("only is judged on the row as it is stored, after a replaced function too", async () => {
      const store = tenantStore();
      const moving = { ...store, insert: (value, call) => store.insert({ ...value, projectId: 3 }, call) };
      await (
        await serve(Tenant, moving)
      )
        .post("/things")
        .set(inOrg("acme"))
        .send({ projectId: 1 })
        .expect(403);
      expect(await database.rows()).toHaveLength(5);
    });

    test("and after a bare collide, which knows only the old project", async () => {
      const store = tenantStore({ model: Tenant });
      const call = callOf("update", { orgId: "acme" }, await store.find(1), Tenant);
      const value = call.interaction.collide({ projectId: 3 }).unwrap();
      await expect(store.update(1, value, call)).rejects.toMatchObject({ status: 403 });
      expect((await rowOf(1)).projectId).toBe(1);
    });

    // Drizzle's own queries, which any option but `with` needs, do not run on MariaDB.
    const hasOptions = host.dialect !== "mysql";

    test.runIf(hasOptions && !isMongoose)("a limit does not shorten a list of bans", async () => {
      const Guarded = model({
        name: "Thing",
        relations: {
          banned: matches({ members: { some: { userId: ({ actor }) => actor?.id, role: "banned" } } }),
        },
        policies: [allow("*"), deny("banned")],
        blueprints: {
          id: idField,
          title: string(),
          members: collection(
            ref(model({ name: "Member", policies: [allow("*")], blueprints: { userId: string() } })),
          ),
        },
      });
      const store = database.store({
        load: {
          drizzle: { members: { limit: 1, orderBy: (members) => members.id } },
          prisma: { members: { take: 1, orderBy: { id: "asc" } } },
        },
      });
      // A copy of the row is judged as the row is.
      const api = await serve(Guarded, {
        ...store,
        find: async (id, call) => store.find(id, call).then((row) => row && { ...row }),
      });
      expect((await api.get("/things/1").set(ada)).body.members).toStrictEqual([{ userId: "cat" }]);
      expect((await api.patch("/things/1").set(ben).send({ title: "x" })).status).toBe(404);
      expect(idsOf(await api.get("/things").set(ben))).toStrictEqual([2, 3, 4, 5]);
    });

    test.runIf(hasOptions)(
      "an included record is judged on what its own relations read, whatever was selected",
      async () => {
        const Own = model({
          name: "Project",
          relations: { ours: ownedBy("orgId", "orgId") },
          policies: [allow("ours")],
          blueprints: { id: number(), name: string(), orgId: string() },
        });
        const load = {
          drizzle: { project: { columns: { name: true } } },
          prisma: { project: { select: { name: true } } },
          mongoose: { path: "project", select: "name" },
        };
        const api = await serve(
          Thing.extend({ blueprints: { project: ref(Own) } }),
          database.store({ load }),
        );
        const { body } = await api.get("/things").set(inOrg("acme"));
        expect(body.map(({ project }) => project?.name)).toStrictEqual([
          "Roof",
          "Wall",
          undefined,
          undefined,
        ]);
        expect(Object.keys(body[0].project)).toStrictEqual(isMongoose ? ["id", "name"] : ["name"]);
      },
    );

    test.skipIf(isMongoose)("and on the rows that those lead to", async () => {
      const Parent = tenantModel(ownedBy("project.orgId", "orgId")).pick(["title", "project"]);
      const api = await serve(
        Thing.extend({ blueprints: { parent: ref(Parent) } }),
        database.store({ load: { drizzle: { parent: true }, prisma: { parent: true } } }),
      );
      const { body } = await api.get("/things?offset=3").set(as("sam", { roles: ["staff"], orgId: "acme" }));
      expect(body.map(({ parent }) => parent)).toStrictEqual([undefined, { title: "École a_b" }]);
    });
  });

  describe("writes at once", () => {
    const votes = (count) =>
      Array.from({ length: count }, (_, index) => ({ meta: { votes: { [count - index]: 1 } } }));

    test("of 40 patches to one nested value, none is lost", async () => {
      const api = await serve();
      const responses = await Promise.all(
        votes(40).map((patch) => api.patch("/things/1").set(ada).send(patch)),
      );
      expect(new Set(responses.map(({ status }) => status))).toStrictEqual(new Set([200]));
      expect(Object.keys((await rowOf(1)).meta.votes)).toHaveLength(40);
    });

    test.runIf(host.isServer)("nor of 200 from two server processes", async () => {
      const start = async () => {
        const child = spawn(
          process.execPath,
          ["--import", "tsx", "test/databases/server.js", host.name, database.address],
          { stdio: ["pipe", "pipe", "inherit"] },
        );
        onTestFinished(() => (child.stdin.end(), once(child, "exit")));
        return supertest(`http://127.0.0.1:${String(await once(child.stdout, "data")).trim()}`);
      };
      const servers = await Promise.all([start(), start()]);
      const patches = votes(200);
      const responses = await Promise.all(
        patches.map((patch, index) => servers[index % 2].patch("/things/1").set(ada).send(patch)),
      );
      // Without locks, a patch that keeps losing the race may be refused. It must not be taken and then lost.
      const taken = patches.filter((_, index) => responses[index].status === 200);
      expect(
        responses.filter(({ status }) => status !== 200 && !(isMongoose && status === 409)),
      ).toStrictEqual([]);
      expect((await rowOf(1)).meta.votes).toStrictEqual(
        Object.assign({}, ...taken.map(({ meta }) => meta.votes)),
      );
      expect(taken.length).toBeGreaterThan(190);
    });

    test("hooks that query the database beside the transaction do not use up the pool", async () => {
      const api = await serve(
        Thing.extend({ validators: [check(async () => (await database.rows()).length > 0, "needs rows")] }),
      );
      const responses = await Promise.all(
        votes(30).map((patch, index) =>
          api
            .patch(`/things/${1 + (index % 2)}`)
            .set(ada)
            .send(patch),
        ),
      );
      expect(new Set(responses.map(({ status }) => status))).toStrictEqual(new Set([200]));
    });

    const locks = host.isServer && !isMongoose;

    /** A model whose check lets another writer in, between the load and the write. */
    function racedBy(intrude) {
      const runs = { count: 0 };
      return [
        Thing.extend({ validators: [check(async () => (await intrude(++runs.count), true), "never fails")] }),
        runs,
      ];
    }

    test.skipIf(locks)("without a lock, a conflict is retried, hooks and all", async () => {
      const [Raced, runs] = racedBy((run) => run === 1 && database.set(1, { meta: { note: "b", rank: 11 } }));
      await (
        await serve(Raced)
      )
        .patch("/things/1")
        .set(ada)
        .send({ meta: { note: "c" } })
        .expect(200);
      expect([runs.count, (await rowOf(1)).meta]).toStrictEqual([2, { note: "c", rank: 11 }]);
    });

    test.skipIf(locks)(
      "a change to what a relation reads is a conflict, and one to another column is none",
      async () => {
        const [Given] = racedBy(() => database.set(2, { ownerId: "ben" }));
        await (await serve(Given)).patch("/things/2").set(ada).send({ title: "x" }).expect(404);
        const [Counted, runs] = racedBy((run) => database.set(1, { level: 10 + run }));
        await (await serve(Counted)).patch("/things/1").set(ada).send({ title: "x" }).expect(200);
        expect([runs.count, await rowOf(1)]).toMatchObject([1, { title: "x", level: 11 }]);
      },
    );

    test.skipIf(locks)("a write that keeps losing is a 409", async () => {
      const [Raced] = racedBy((run) => database.set(1, { title: `other ${run}` }));
      const response = await (await serve(Raced)).patch("/things/1").set(ada).send({ title: "mine" });
      expect([response.status, issuesOf(response)]).toStrictEqual([409, [" conflict"]]);
    });

    test.runIf(locks)("the row is locked while hooks run", async () => {
      const [Watched] = racedBy(() =>
        expect(database.raw.query("select 1 from things where id = 1 for update nowait")).rejects.toThrow(
          /lock/i,
        ),
      );
      await (await serve(Watched)).patch("/things/1").set(ada).send({ title: "x" }).expect(200);
    });
  });

  describe("a store is a plain object", () => {
    test("a replaced function is used inside the transaction, and its failure undoes the write", async () => {
      const store = database.store();
      const update = async (id, value, call) => {
        const record = await store.update(
          id,
          { ...value, level: 9, meta: { ...value.meta, by: call.actor.id } },
          call,
        );
        if (value.meta.note === "bad") throw new InputError({ "meta.note": "is refused" });
        return record;
      };
      const api = await serve(Thing, { ...store, update });
      await api
        .patch("/things/1")
        .set(ada)
        .send({ meta: { note: "good" } })
        .expect(200);
      expect(await rowOf(1)).toMatchObject({ level: 9, meta: { note: "good", rank: 10, by: "ada" } });
      expect(
        issuesOf(
          await api
            .patch("/things/2")
            .set(ada)
            .send({ meta: { note: "bad" } }),
        ),
      ).toStrictEqual(["/meta/note check"]);
      // MongoDB is not asked for a transaction.
      expect((await rowOf(2)).level).toBe(isMongoose ? 9 : 2);
    });

    test("work that catches a refusal is not reported as committed unless it is", async () => {
      const store = database.store({ model: Thing });
      const isCommitted = await store
        .transaction(async () => {
          await store.update(1, { title: "first" });
          await store.update(2, { slug: "one" }).catch(() => {});
        })
        .then(
          () => true,
          () => false,
        );
      expect([isCommitted, (await rowOf(1)).title]).toStrictEqual(
        host.dialect === "postgres" ? [false, "100% Cotton"] : [true, "first"],
      );
    });

    test.skipIf(isMongoose)("a plain function in only sees what a replaced find has added", async () => {
      const Teamed = Thing.extend({
        relations: { team: (row) => row.team === "red" },
        policies: [only("team", "update")],
      });
      const store = database.store();
      const find = async (id, call) => ({ ...(await store.find(id, call)), team: "red" });
      expect(
        (await (await serve(Teamed, { ...store, find })).patch("/things/1").set(ada).send({ title: "x" }))
          .status,
      ).toBe(200);
    });

    test("a write that is not awaited ends with the unit that it joined", async () => {
      const store = database.store({ model: Thing });
      await store.transaction(async () => void store.update(2, { level: 6 }));
      expect((await rowOf(2)).level).toBe(6);

      // One that starts later, as after a load, is a unit of its own.
      const [late] = await store.transaction(async () => [
        store.find(1).then(() => store.update(1, { level: 7 })),
      ]);
      await late;
      expect((await rowOf(1)).level).toBe(7);
    });

    test("a handler's write is a 409 unless the row is still as in call.existing", async () => {
      const store = database.store({ model: Thing });
      const stale = callOf("update", { id: "ada" }, await store.find(2));
      await database.set(2, { level: 3 });
      await expect(store.update(2, { title: "x" }, stale)).rejects.toMatchObject({
        name: "InputError",
        status: 409,
      });
      await expect(store.remove(2, stale)).rejects.toMatchObject({ name: "InputError", status: 409 });

      expect(
        await store.update(2, { title: "x" }, callOf("update", { id: "ada" }, await store.find(2))),
      ).toMatchObject({ title: "x", level: 3 });
      await store.remove(4, callOf("delete", { id: "ben" }, await store.find(4)));
      expect(await rowOf(4)).toBeUndefined();
      await expect(store.update(4, { title: "x" })).rejects.toMatchObject({ status: 404 });
    });

    test("outside a resource it needs its model, and refuses the call of another", async () => {
      const call = callOf("read", null);
      await expect(database.store().list({}, call)).rejects.toThrow("Give it the option model");
      const store = database.store({ model: Thing });
      expect(await store.count({}, call)).toBe(3);
      const Open = model({ name: "Open", policies: [allow("*")], blueprints: { title: string() } });
      await expect(store.list({}, callOf("read", null, undefined, Open))).rejects.toThrow(
        "the call of another, Open",
      );
      await expect(store.list({}, {})).rejects.toThrow("a call in a read scope");
    });
  });

  describe("behind a guard's handler", () => {
    function apiFor(options, write) {
      const store = database.store({ model: Thing });
      const existing = options.body.thing && ((req) => store.find(req.params.id));
      const handle = (call) => write(store, call);
      return supertest(
        express()
          .use(guard.bodies())
          .all("/:id", guard(Thing, { ...options, existing }, handle)),
      );
    }

    test("a patch in an envelope keeps what it leaves out, and a taken value is at its place in the body", async () => {
      const api = apiFor({ body: { thing: Thing, why: string() } }, (store, call) =>
        store.update(call.params.id, { ...call.body.thing }, call),
      );
      const patch = (thing) => api.patch("/1").set(ada).send({ thing });
      expect(issuesOf(await patch({ handle: "two" }).expect(409))).toStrictEqual(["/thing/handle taken"]);
      await patch({ meta: { note: "c" } }).expect(200);
      expect((await rowOf(1)).meta).toMatchObject({ note: "c", rank: 10, kept: 1 });
    });

    test("a list is stored as one unit, and a taken value is at its item", async () => {
      const api = apiFor({ body: { things: [Thing] } }, (store, call) =>
        store.transaction(async () => {
          const stored = [];
          for (const thing of call.body.things) stored.push(await store.insert(thing, call));
          return stored;
        }),
      );
      const post = (...handles) =>
        api
          .post("/new")
          .set(ada)
          .send({ things: handles.map((handle) => ({ handle })) });
      expect(issuesOf(await post("six", "two").expect(409))).toStrictEqual(["/things/1/handle taken"]);
      // MongoDB is given no transaction.
      expect(await database.rows()).toHaveLength(isMongoose ? 6 : 5);
      expect((await post("seven", "eight").expect(201)).body).toMatchObject([
        { handle: "seven" },
        { handle: "eight" },
      ]);
    });

    test.each([
      ["alone", (Model) => Model, (thing) => thing, (body) => body, "/handle taken"],
      [
        "in a shape",
        (Model) => ({ thing: Model }),
        (thing) => ({ thing }),
        (body) => body.thing,
        "/thing/handle taken",
      ],
    ])(
      "the guard of another model takes it %s, and its own `only` holds",
      async (_name, shape, wrap, unwrap, taken) => {
        const Shelf = model({ name: "Shelf", policies: [allow("*")], blueprints: { name: string() } });
        const Draft = Thing.extend({
          relations: { unpublished: (thing) => thing.status !== "live" },
          policies: [only("unpublished", "create"), allow("authenticated")],
        });
        const store = database.store({ model: Draft, relations: { unpublished: () => true } });
        const options = {
          scope: "read",
          existing: () => ({ name: "top" }),
          body: shape(Draft),
          response: Draft,
        };
        const add = guard(Shelf, options, (call) =>
          store.insert({ ...unwrap(call.body), status: call.params.status }, call),
        );
        const api = supertest(express().use(guard.bodies()).post("/:status", add));
        const post = (status, handle) => api.post(`/${status}`).set(ada).send(wrap({ handle }));

        expect(issuesOf(await post("draft", "two").expect(409))).toStrictEqual([taken]);
        await post("live", "six").expect(403);
        await post("draft", "six").expect(200);
        expect(await database.rows()).toHaveLength(6);
      },
    );
  });

  describe("mistakes at set-up", () => {
    const mount = (more, options) => () => guard.resource(Thing.extend(more), database.store(options));

    test("a relation that a list needs and that cannot be translated", () => {
      expect(mount({ relations: { live: (row) => row.status === "live" } })).toThrow(
        /relation "live" is a plain function.*option relations/,
      );
      expect(mount({ relations: { live: matches({ statos: ({ actor }) => actor.status }) } })).toThrow(
        /relation "live".*"statos".*Use "status"/,
      );
    });

    test("but not one that only a field or a write needs", async () => {
      const more = {
        relations: { friend: () => true },
        policies: [allow("friend", "update")],
        blueprints: { big: string({ policies: [allow("friend", "read")] }) },
      };
      expect(idsOf(await (await serve(Thing.extend(more))).get("/things"))).toStrictEqual([1, 3, 5]);
    });

    test("input that can write the column of softDelete", () => {
      const options = { softDelete: "deletedAt" };
      expect(mount({ blueprints: { gone: date({ storedAs: "deletedAt" }) } }, options)).toThrow(
        'input can write "deletedAt"',
      );
      expect(
        mount({ blueprints: { deletedAt: date({ policies: [allow("staff", "read")] }) } }, options),
      ).not.toThrow();
    });

    test.each([
      { id: "nope" },
      { softDelete: "level" },
      { softDelet: "deletedAt" },
      { model: container({}) },
      { relations: { live: true } },
    ])("the options %j", (options) => {
      expect(() => database.store(options)).toThrow(DefinitionError);
    });
  });
});
