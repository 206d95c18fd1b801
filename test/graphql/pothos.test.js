import SchemaBuilder from "@pothos/core";
import RelayPlugin, { decodeGlobalID, resolveArrayConnection } from "@pothos/plugin-relay";
import { allow, deny, model, number, ownedBy, string, trim } from "fieldgate";
import { expect, test } from "vitest";
import { ask, codesIn, guard, mistakesOf } from "./support.js";

const User = model({
  name: "User",
  relations: { self: ownedBy("key"), hidden: (row) => row.hidden === true },
  policies: [allow("*", "read"), allow("self", "update"), deny("hidden")],
  blueprints: {
    id: number({ storedAs: "key", policies: [allow("*", "read")] }),
    name: string({ storedAs: "nick", sanitizers: [trim()] }),
    plan: string({ policies: [allow("self", "read")] }),
  },
});
const rows = [
  { key: 1, nick: "ada99", name: "secret", plan: "free" },
  { key: 2, hidden: true },
  { key: 3, nick: "cy", plan: "pro" },
];
const find = (id) => rows.find(({ key }) => String(key) === id);
const globalId = (key) => btoa(`User:${key}`);

const builder = new SchemaBuilder({
  plugins: [RelayPlugin],
  relay: { nodesOnConnection: true, clientMutationId: "optional" },
});
const UserNode = builder.node(builder.objectRef("User"), {
  id: { resolve: (row) => row.key },
  loadMany: (ids) => ids.map((id) => find(id) && { ...find(id) }),
  fields: (t) => ({ name: t.exposeString("name"), plan: t.exposeString("plan") }),
});
builder.queryType({
  fields: (t) => ({
    users: t.connection({ type: UserNode, resolve: (_, args) => resolveArrayConnection({ args }, rows) }),
  }),
});
builder.mutationType({});
builder.relayMutationField(
  "update",
  { inputFields: (t) => ({ id: t.globalID({ required: true }), name: t.string(), plan: t.string() }) },
  { resolve: (_, { input: { id, clientMutationId: _id, ...changes } }) => ({ ...find(id.id), ...changes }) },
  { outputFields: (t) => ({ user: t.field({ type: UserNode, resolve: (row) => row }) }) },
);

const schema = guard.schema(builder.toSchema(), {
  types: { User },
  open: ["PageInfo", "QueryUsersConnection", "QueryUsersConnectionEdge", "UpdatePayload"],
  fields: {
    "Mutation.update": guard(User, {
      scope: "update",
      pass: ["input.id", "input.clientMutationId"],
      existing: (_, { input }) => find(decodeGlobalID(input.id).id),
    }),
  },
  strict: true,
});

test("node and nodes give global ids, and a hidden record is null in its place", async () => {
  const ids = JSON.stringify([9, 2, 1].map(globalId));
  const query = `{ nodes(ids: ${ids}) { id ... on User { name plan } } node(id: "${globalId(2)}") { id } }`;
  expect(await ask(schema, query, { id: 3 })).toEqual({
    data: { nodes: [null, null, { id: globalId(1), name: "ada99", plan: null }], node: null },
  });
});

test("a connection drops a hidden record from nodes, and keeps its edge", async () => {
  const { data } = await ask(
    schema,
    "{ users(first: 2) { nodes { name } edges { node { name } } pageInfo { hasNextPage } } }",
  );
  expect(data.users).toEqual({
    nodes: [{ name: "ada99" }],
    edges: [{ node: { name: "ada99" } }, { node: null }],
    pageInfo: { hasNextPage: true },
  });
});

test("a Relay mutation is collided, and keeps its id and clientMutationId", async () => {
  const input = `{ id: "${globalId(1)}", clientMutationId: "7", name: " Ida ", plan: "pro" }`;
  const mutation = `mutation { update(input: ${input}) { clientMutationId user { name plan } } }`;
  expect(await ask(schema, mutation, { id: 1 })).toEqual({
    data: { update: { clientMutationId: "7", user: { name: "Ida", plan: "free" } } },
  });
  expect(codesIn(await ask(schema, mutation, { id: 3 }))).toEqual(["FORBIDDEN"]);
});

test("a global id that a blueprint takes is a gap, since Pothos decodes it after the collide", () => {
  const other = new SchemaBuilder({
    plugins: [RelayPlugin],
    relay: { nodeQueryOptions: false, nodesQueryOptions: false },
  });
  const input = other.inputType("In", { fields: (t) => ({ id: t.globalID(), plan: t.globalID() }) });
  other.queryType({
    fields: (t) => ({ go: t.id({ args: { input: t.arg({ type: input }) }, resolve: () => "" }) }),
  });
  const options = { types: {}, fields: { "Query.go": guard(User, { scope: "create" }) }, strict: true };
  expect(mistakesOf(() => guard.schema(other.toSchema(), options))).toEqual([
    expect.stringContaining('"input.id" is a global id'),
    expect.stringContaining('"input.plan" is a global id'),
  ]);
});
