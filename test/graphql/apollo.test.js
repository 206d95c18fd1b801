import { ApolloServer } from "@apollo/server";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { parse } from "graphql";
import { describe, expect, onTestFinished, test } from "vitest";
import { actors, ada, ask, ben, guard, guardedSchema, noor, plainSchema, User } from "./support.js";

describe("Apollo's cache", () => {
  const typeDefs = `
    directive @cacheControl(maxAge: Int) on OBJECT | FIELD_DEFINITION
    extend type User @cacheControl(maxAge: 60)
    type Page @cacheControl(maxAge: 60) { users: [User] }
    type Query {
      user: User, hidden: User, missing: User, hinted: [User], page: Page
      count: Int @cacheControl(maxAge: 60), version: Int @cacheControl(maxAge: 60)
    }`;
  const hintLater = async (_parent, _args, _context, { cacheControl }) => {
    await new Promise(setImmediate);
    cacheControl.setCacheHint({ scope: "PUBLIC" });
    return ada;
  };
  const Query = {
    user: () => ada,
    hidden: () => noor,
    missing: () => null,
    hinted: (...given) => [hintLater(...given)],
    page: () => ({ users: [ada] }),
    count: guard(User, { scope: "read" }, () => 2),
    version: () => 1,
  };
  async function headerFor(schema, query, actor) {
    const server = new ApolloServer({ schema });
    onTestFinished(() => server.stop());
    return (await server.executeOperation({ query }, { contextValue: { actor } })).http.headers.get(
      "cache-control",
    );
  }
  const guarded = () => guardedSchema(typeDefs, { Query }, { open: ["Page"] });

  test.each([
    "{ user { email } }",
    "{ hidden { id } }",
    "{ missing { id } }",
    "{ hinted { id } }",
    "{ page { users { id } } }",
    "{ version count }",
  ])("is told that %s is private, for a stranger too", async (query) => {
    expect(await headerFor(guarded(), query, actors.ada)).toBe("max-age=60, private");
    expect(await headerFor(guarded(), query, null)).toBe("max-age=60, private");
  });

  test("is told so by a wrapper that stands alone", async () => {
    const schema = plainSchema(typeDefs, { Query: { hinted: guard(User, { scope: "read" }, Query.hinted) } });
    expect(await headerFor(schema, "{ hinted { id } }")).toBe("max-age=60, private");
  });

  test("may share an answer that no model had a part in", async () => {
    expect(await headerFor(guarded(), "{ version }")).toBe("max-age=60, public");
  });
});

describe("a federation subgraph", () => {
  const typeDefs = parse(`
    extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
    interface Account @key(fields: "id") { id: ID! }
    type User implements Account @key(fields: "id") { id: ID!, email: String }
    type Query { me: User }`);
  const find = async ({ id }) => ({ ...{ ada, ben, noor }[id], __typename: "User" });

  test.each([
    ["an entity", "User", {}],
    ["an entity interface, by __typename", "Account", {}],
    [
      "an entity interface, by resolveType",
      "Account",
      { __resolveType: ({ password }) => password && "User" },
    ],
  ])("guards %s, and keeps its place", async (_, __typename, more) => {
    const resolvers = { User: { __resolveReference: find }, Account: { __resolveReference: find, ...more } };
    const schema = guard.schema(buildSubgraphSchema([{ typeDefs, resolvers }]), {
      types: { User },
      open: ["_Service"],
      strict: true,
    });
    const query =
      "query ($all: [_Any!]!) { _entities(representations: $all) { ... on User { id email } } _service { sdl } }";
    const all = ["noor", "ada", "ben"].map((id) => ({ __typename, id }));
    expect(await ask(schema, query, actors.ada, { variableValues: { all } })).toEqual({
      data: {
        _entities: [null, { id: "ada", email: ada.email }, { id: "ben", email: null }],
        _service: { sdl: expect.stringContaining("@key") },
      },
    });
  });
});
