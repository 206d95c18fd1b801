// What toOpenApi says of handlers, shapes and signing in.
import { Validator } from "@seriousme/openapi-schema-validator";
import express from "express";
import { minLength, number, string } from "fieldgate";
import { expressGuard, toOpenApi } from "fieldgate/express";
import supertest from "supertest";
import { expect, test } from "vitest";
import { actor, ada, noor, open, User } from "../express/support.js";
import { makeAjv } from "./support.js";

const guard = expressGuard({ actor, challenge: "Bearer" });
const Login = open("Login", { name: string({ required: true }) });
const Note = open("Note", { title: string({ required: true, validators: [minLength(3)] }) });
const existing = ({ params }) => ({ ada, noor })[params.id];
const one = { user: User };

const routes = {
  "POST /sign-in": guard(
    User,
    { body: { user: Login }, response: one },
    ({ respondAs }) => (respondAs({ id: "ada" }), { user: ada }),
  ),
  "GET /users": guard(
    User,
    { list: true, response: { users: [User], total: number({ required: true }) } },
    () => ({ users: [ada], total: 1 }),
  ),
  "POST /users": guard(User, { body: [User], response: [User], maxItems: 2 }, ({ body }) => body),
  "GET /users/:id": guard(User, { existing, response: one }, ({ existing: user }) => ({ user })),
  "PATCH /users/:id": guard(
    User,
    {
      existing,
      body: { user: User, why: string({ required: true }), more: { note: string() } },
      response: one,
      unauthorized: "reject",
    },
    () => ({ user: noor }),
  ),
  "DELETE /users/:id": guard(User, { existing, signedIn: true }, () => {}),
  "POST /users/:id/wave": guard(
    User,
    { existing, scope: "read", status: 202, response: { at: number() } },
    () => ({ at: 1 }),
  ),
  "POST /users/:id/poke": guard(User, { existing, scope: "read" }, () => {}),
  "GET /note": guard(Note, { stored: "heal", query: { lang: string() } }, () => ({ title: "x" })),
};
const app = express().use(guard.bodies());
for (const [key, route] of Object.entries(routes))
  app[key.split(" ")[0].toLowerCase()](key.split(" ")[1], route);

const info = { title: "Test", version: "1" };
const documentFor = (who, respondAs = { "POST /sign-in": { id: "someone" } }) =>
  toOpenApi({ info, actor: who, routes, respondAs });
const statusesIn = ({ paths }) =>
  Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(
      ([method, { responses }]) => `${method} ${path} ${Object.keys(responses).join(" ")}`,
    ),
  );
const refTo = (name) => ({ $ref: `#/components/schemas/${name}` });
const admin = { id: "a", roles: ["admin"] };

test("a handler's statuses are listed, and a stranger is challenged or not shown the route", () => {
  expect(statusesIn(documentFor(admin))).toStrictEqual([
    "post /sign-in 200 403 413 415 422",
    "get /users 200 400",
    "post /users 201 403 413 415 422",
    "get /users/{id} 200 404",
    "patch /users/{id} 200 403 404 413 415 422",
    "delete /users/{id} 204 401 403 404",
    "post /users/{id}/wave 202 404",
    "post /users/{id}/poke 200 204 404",
    "get /note 200 400 404",
  ]);
  const { paths } = documentFor(null);
  expect(Object.keys(paths["/users/{id}"])).toStrictEqual(["get"]);
  expect(Object.keys(paths["/users"].post.responses)).toStrictEqual(["201", "401", "413", "415", "422"]);
  expect(paths["/users"].post.responses[401].headers["WWW-Authenticate"].schema.const).toBe("Bearer");
});

test("the successes that a response names are listed, with a 204 that the route sets", () => {
  const response = { 200: one, 202: { at: number() } };
  const named = {
    "POST /a": guard(User, { response }, () => ({ user: ada })),
    "POST /b": guard(User, { response, status: 204 }, () => {}),
  };
  expect(statusesIn(toOpenApi({ info, actor: admin, routes: named }))).toStrictEqual([
    "post /a 200 202 403 413 415 422",
    "post /b 200 202 204 403 413 415 422",
  ]);
});

test("a list in a body is no longer than limits.items either", async () => {
  const many = guard(Note, { body: [Note], limits: { items: 1 } }, () => {});
  const { paths } = toOpenApi({ info, actor: admin, routes: { "POST /": many } });
  expect(paths["/"].post.requestBody.content["application/json"].schema.maxItems).toBe(1);
  const api = supertest(express().use(guard.bodies(), many));
  await api
    .post("/")
    .send([{ title: "One" }])
    .expect(204);
  await api
    .post("/")
    .send([{ title: "One" }, { title: "Two" }])
    .expect(413);
});

test("a shape is written out around its models", () => {
  const { paths } = documentFor(admin, {});
  const schemaOf = (holder) => holder.content["application/json"].schema;
  expect(schemaOf(paths["/users"].post.requestBody)).toStrictEqual({
    type: "array",
    items: refTo("UserCreate"),
    maxItems: 2,
  });
  expect(schemaOf(paths["/users"].get.responses[200])).toStrictEqual({
    type: "object",
    properties: { users: { type: "array", items: refTo("User") }, total: { type: "number" } },
    required: ["users", "total"],
    additionalProperties: false,
  });
  expect(schemaOf(paths["/users/{id}"].patch.requestBody)).toMatchObject({
    properties: { user: refTo("UserUpdate"), why: { type: "string" }, more: { additionalProperties: false } },
    required: ["user", "why"],
    additionalProperties: false,
  });
  expect(paths["/note"].get.parameters).toMatchObject([{ name: "lang", in: "query" }]);
});

test("respondAs shows another actor's fields at its route alone", () => {
  const { User: signedIn, User2: usual } = documentFor(null).components.schemas;
  expect([signedIn, usual].map(({ properties }) => "phone" in properties)).toStrictEqual([true, false]);
  expect(() => documentFor(null, { "POST /signin": {} })).toThrow('Use "POST /sign-in"');
});

test.each([[null], [{ id: "ada" }], [{ id: "ben" }], [admin]])(
  "each answer to %j is one that a valid document describes",
  async (who) => {
    const document = documentFor(who);
    expect(await new Validator().validate(structuredClone(document))).toStrictEqual({ valid: true });
    const ajv = makeAjv({ keywords: ["components"] });
    const bodies = [{}, { user: { name: "Bo" }, why: "x" }, [{ name: "Bo" }], [{}, {}, {}]];
    const misfits = [];
    for (const [path, item] of Object.entries(document.paths))
      for (const [method, { responses }] of Object.entries(item))
        for (const id of path.includes("{") ? ["ada", "noor", "none"] : [""])
          for (const body of bodies) {
            const answer = await supertest(app)
              [method](path.replace("{id}", id))
              .set("X-Actor", JSON.stringify(who))
              .send(body);
            const schema = responses[answer.status]?.content?.[answer.type]?.schema;
            const fits = schema
              ? ajv.validate({ ...schema, components: document.components }, answer.body)
              : answer.status in responses && answer.text === "";
            if (!fits) misfits.push([method, path, answer.status, answer.body]);
          }
    expect(misfits).toStrictEqual([]);
  },
);
