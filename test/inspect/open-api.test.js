import { Validator } from "@seriousme/openapi-schema-validator";
import express from "express";
import fc from "fast-check";
import {
  allow,
  collection,
  container,
  DefinitionError,
  integer,
  model,
  number,
  only,
  ref,
  string,
} from "fieldgate";
import { expressGuard, toOpenApi } from "fieldgate/express";
import request from "supertest";
import { describe, expect, test } from "vitest";
import { openApiRouter } from "../../examples/directory/open-api.ts";
import { User as Staff } from "../../examples/directory/server-model.ts";
import { BOTH_SORTS, buildModel, scenarios } from "../support/random-models.js";
import { makeAjv, userWith } from "./support.js";

const info = { title: "Test", version: "1" };
const admin = { id: "a", roles: ["admin"] };
const guard = expressGuard({ actor: (req) => JSON.parse(req.get("Actor") ?? "null") });
const User = userWith({ salary: number({ policies: [allow("admin")] }), boss: ref(() => User) });
const open = (name, blueprints) => model({ name, policies: [allow("*")], blueprints });

const ada = { id: "u1", name: "Ada", email: "ada@example.com", phone: "2025550199", salary: 9 };
const store = {
  list: () => [{ ...ada, boss: { ...ada, id: "u0" } }],
  find: (id) => (id === ada.id ? ada : undefined),
  insert: (value) => ({ id: "u2", ...value }),
  update: (_, value) => ({ ...ada, ...value }),
  remove: () => {},
};

function schemasIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) => (key === "schema" ? [part] : schemasIn(part)));
}

const ajv = makeAjv({ keywords: ["components"] });
const compile = ({ components }, schema) => ajv.compile({ ...schema, components });
const validator = new Validator();

/** The validator passes over Schema Objects, so Ajv checks and compiles each of them. */
async function checked(document) {
  expect(await validator.validate(structuredClone(document))).toStrictEqual({ valid: true });
  expect(validator.version).toBe("3.1");
  const schemas = [...Object.values(document.components.schemas), ...schemasIn(document.paths)];
  expect(schemas.filter((schema) => !ajv.validateSchema(schema))).toStrictEqual([]);
  compile(document, { anyOf: schemas });
  return document;
}

const documentFor = (actor, routes) => checked(toOpenApi({ info, actor, routes }));
const operationsIn = ({ paths }) =>
  Object.entries(paths).flatMap(([path, item]) => Object.keys(item).map((method) => `${method} ${path}`));
const bodyOf = (holder) => Object.values(holder.content)[0].schema;
const refTo = (name) => ({ $ref: `#/components/schemas/${name}` });

describe("toOpenApi", () => {
  const users = guard.resource(User, store);

  test("holds the operations and the fields that are open to the actor, and no others", async () => {
    const routes = { "GET /me": guard(User), "/users": users };
    const [forAdmin, forStranger] = [await documentFor(admin, routes), await documentFor(null, routes)];
    expect(operationsIn(forAdmin)).toStrictEqual([
      "get /me",
      "get /users",
      "post /users",
      "get /users/{id}",
      "put /users/{id}",
      "patch /users/{id}",
      "delete /users/{id}",
    ]);
    expect(Object.keys(forAdmin.components.schemas)).toStrictEqual([
      "Problem",
      "User",
      "UserCreate",
      "UserUpdate",
    ]);
    expect(forAdmin.components.schemas.User.properties.boss).toStrictEqual(refTo("User"));
    expect(forAdmin.paths["/users/{id}"].patch).toMatchObject({
      operationId: "patchUsersById",
      tags: ["User"],
    });
    expect(operationsIn(forStranger)).toStrictEqual([
      "get /me",
      "get /users",
      "post /users",
      "get /users/{id}",
    ]);
    expect(JSON.stringify(forAdmin)).toContain("salary");
    expect(JSON.stringify(forStranger)).not.toContain("salary");
  });

  test.each([[null], [{ id: "u1" }], [{ id: "s", roles: ["support"] }], [admin]])(
    "every answer to %j is one that the document describes",
    async (actor) => {
      const document = await documentFor(actor, { "/users": users });
      const app = express().use("/users", express.json(), users);
      const requests = [
        ["get", "/users"],
        ["get", "/users?filter[name][gte]=A&sort=-name"],
        ["get", "/users?limit=0"],
        ["post", "/users", { name: "Ben", email: "ben@example.com" }],
        ["post", "/users", { name: "B" }],
        ["post", "/users", "text"],
        ["get", "/users/u1"],
        ["get", "/users/none"],
        ["patch", "/users/u1", { name: "Ada L" }],
        ["delete", "/users/u1"],
      ];
      for (const [method, url, body] of requests) {
        const answer = await request(app)
          [method](url)
          .set("Actor", JSON.stringify(actor))
          .type(typeof body === "string" ? "text" : "json")
          .send(body);
        const operation = document.paths[url.startsWith("/users/") ? "/users/{id}" : "/users"][method];
        const { content } = operation ? operation.responses[answer.status] : {};
        const fits = content
          ? compile(document, content[answer.type].schema)(answer.body)
          : answer.status === (operation ? 204 : 403);
        expect({ method, url, fits }).toStrictEqual({ method, url, fits: true });
      }
    },
  );

  test("a list may be filtered and sorted by the fields that pass canQuery alone", async () => {
    const { paths } = await documentFor({ id: "u1", roles: ["support"] }, { "/users": users });
    const [filter, sort, ...paging] = paths["/users"].get.parameters;
    expect(Object.keys(filter.schema.properties)).toStrictEqual(["id", "name"]);
    expect(ajv.validate(filter.schema, { id: "u1", name: { gte: "A", in: ["B"] } })).toBe(true);
    expect(sort.schema.items.enum).toStrictEqual(["id", "-id", "name", "-name"]);
    expect(paging).toStrictEqual([
      { name: "limit", in: "query", schema: { type: "integer", minimum: 1, maximum: 1000, default: 50 } },
      { name: "offset", in: "query", schema: { type: "integer", minimum: 0, default: 0 } },
    ]);
  });

  test("query and params models become parameters", async () => {
    const params = open("Params", { year: number({ validators: [integer()] }) });
    const query = open("Query", {
      q: string({ required: true, description: "Words to find." }),
      near: container({ city: string() }),
      debug: string({ policies: [] }),
    });
    const { paths } = await documentFor(null, {
      "GET /orgs/:org/years/:year": guard(User, { params, query }),
    });
    expect(paths["/orgs/{org}/years/{year}"].get.parameters).toMatchObject([
      { name: "org", in: "path", required: true, schema: { type: "string" } },
      { name: "year", in: "path", required: true, schema: { type: "integer" } },
      { name: "q", in: "query", required: true, description: "Words to find." },
      { name: "near", in: "query", style: "deepObject" },
    ]);
  });

  test("follows a guard's body, response, list and unauthorized", async () => {
    const Page = open("Page", { items: collection(ref(User)), total: number() });
    const [Login, Token, Problem] = ["Login", "Token", "Problem"].map((name) =>
      open(name, { text: string() }),
    );
    const { paths, components } = await documentFor(null, {
      "POST /login": guard(User, {
        body: Login,
        response: { 201: Token, 409: Problem },
        unauthorized: "reject",
      }),
      "GET /page": guard(User, { list: true, response: Page }),
      "GET /cards": guard(User, { list: true, response: User.pick(["name"]) }),
      "GET /raw": guard(User, { response: false }),
    });
    const login = paths["/login"].post;
    expect(bodyOf(login.requestBody)).toStrictEqual(refTo("LoginCreate"));
    expect(components.schemas.LoginCreate.additionalProperties).toBe(false);
    expect(Object.keys(login.responses)).toStrictEqual(["201", "403", "409", "413", "415", "422"]);
    expect([201, 409, 422].map((status) => bodyOf(login.responses[status]))).toStrictEqual(
      ["Token", "Problem2", "Problem"].map(refTo),
    );
    expect(bodyOf(paths["/page"].get.responses[200])).toStrictEqual(refTo("Page"));
    expect(bodyOf(paths["/cards"].get.responses[200])).toStrictEqual({
      type: "array",
      items: refTo("User2"),
    });
    expect(paths["/raw"].get.responses).toStrictEqual({ 200: { description: "Success" } });
  });

  test("a custom scope has a schema of its own", async () => {
    const Scoped = userWith(
      { bio: string({ policies: [allow("*", "detail")] }) },
      { scopes: { detail: "read" } },
    );
    const { components } = await documentFor(null, {
      "/users": guard.resource(Scoped, store, { scopes: { get: "detail" } }),
    });
    expect(["User", "UserDetail"].map((name) => "bio" in components.schemas[name].properties)).toStrictEqual([
      false,
      true,
    ]);
  });

  test("a write whose result may be hidden may answer with an empty object", async () => {
    const Private = userWith({}, { policies: [allow("*"), only("self", "read")] });
    const answerFor = async (actor) =>
      bodyOf((await documentFor(actor, { "POST /x": guard(Private) })).paths["/x"].post.responses["2XX"]);
    const empty = { type: "object", maxProperties: 0 };
    expect(await answerFor({ id: "u1" })).toStrictEqual({ anyOf: [refTo("User"), empty] });
    expect(await answerFor(null)).toStrictEqual(empty);
  });

  test("says nothing of the body of a problem that onProblem sends", async () => {
    const own = expressGuard({ actor: () => null, onProblem: () => {} });
    const { paths } = await documentFor(null, { "POST /x": own(User) });
    expect(paths["/x"].post.responses[422]).toStrictEqual({ description: "Unprocessable Content" });
  });

  test.each([
    ['"info" is missing', { info: undefined }],
    ['"info" is not valid', { info: { title: "No version" } }],
    ['"actor" is not valid', { actor: (req) => req.user }],
    ['"paths" is not an option', { paths: {} }],
    ["neither a guard nor a resource", { routes: { "GET /x": express.json() } }],
    ['Write it as "GET /x"', { routes: { "/x": guard(User) } }],
    ['Write it as "/x"', { routes: { "GET /x": users } }],
    ['cannot say the path "/x{/:id}"', { routes: { "GET /x{/:id}": guard(User) } }],
    ['cannot say the path "/x/:id?"', { routes: { "GET /x/:id?": guard(User) } }],
    ["two parameters of one name", { routes: { "/orgs/:id/users": users } }],
    ['"GET /x/{id}" is there twice', { routes: { "/x": users, "GET /x/:id": guard(User) } }],
    ["are one path to OpenAPI", { routes: { "/x": users, "POST /x/:name": guard(User) } }],
  ])("refuses options where %s", (message, options) => {
    const make = () => toOpenApi({ info, actor: null, routes: {}, ...options });
    expect(make).toThrow(DefinitionError);
    expect(make).toThrow(message);
  });

  test.each(BOTH_SORTS)(
    "the documents of random models are valid, and so are their schemas, in %s",
    async (_, additions, share) => {
      await fc.assert(
        fc.asyncProperty(scenarios({ names: "hostile", additions }), async ({ spec, actor, scopes }) => {
          const { read, create, update } = scopes;
          const things = guard.resource(buildModel(spec), store, { scopes: { list: read, create, update } });
          expect((await documentFor(actor, { "/things": things })).openapi).toBe("3.1.0");
        }),
        { seed: 51, numRuns: 20 * share },
      );
    },
  );
});

test("the example serves /openapi.json as the caller sees it", async () => {
  const app = express().use(openApiRouter({ "/users": guard.resource(Staff, store) }));
  const stranger = await request(app).get("/openapi.json");
  const boss = await request(app).get("/openapi.json").auth("demo-admin", { type: "bearer" });
  expect(operationsIn(await checked(stranger.body))).not.toContain("delete /users/{id}");
  expect(operationsIn(await checked(boss.body))).toContain("delete /users/{id}");
  expect([stranger, boss].map(({ text }) => text.includes('"cost"'))).toStrictEqual([false, true]);
  expect(boss.headers).toMatchObject({ "cache-control": "private", vary: "Authorization" });
});
