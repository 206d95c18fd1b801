import { allow, collection, model, ownedBy, ref, string } from "fieldgate";
import { graphqlGuard } from "fieldgate/graphql";
import {
  buildSchema,
  extendSchema,
  parse,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLString,
  getIntrospectionQuery,
  printSchema,
  versionInfo,
} from "graphql";
import { describe, expect, test, vi } from "vitest";
import {
  actors,
  ada,
  ask,
  ben,
  codesIn,
  guard,
  guardedSchema,
  noor,
  plainSchema,
  post,
  Post,
  schemaOf,
  User,
} from "./support.js";

const everyone = [ada, ben, noor];
const connection = (nodes) => ({ edges: nodes.map((node) => ({ cursor: "c", node })), nodes, total: 3 });
const typeDefs = `
  union Hit = User | Post
  type Edge { cursor: String, node: User }
  type Page { edges: [Edge!]!, nodes: [User!]!, total: Int, query: Query }
  type Query { user(id: ID): User, users: [User!]!, grid: [[User]], post: Post, nodes: [Node], search: [Hit!], page: Page, listed: Page }`;
const resolvers = {
  Hit: { __resolveType: (hit) => (hit.password ? "User" : "Post") },
  Page: { query: () => ({}) },
  Query: {
    user: (_, { id }) => everyone.find((user) => user.id === id),
    users: () => everyone,
    grid: () => [[ada, noor], null, [noor]],
    post: () => post,
    nodes: () => [ada, null, noor, post],
    search: () => [post, noor, ben],
    page: () => connection(everyone),
    listed: guard(User, { scope: "list" }, () => connection([ada])),
  },
};
const options = { open: ["Edge", "Page"] };
const schema = guardedSchema(typeDefs, resolvers, options);
const mine = { email: "ada@secret.test" };
const theirs = { email: null };

describe("a type is guarded however a query reaches it", () => {
  test.each([
    ["directly", `{ users { email } }`, { users: [mine, theirs] }],
    [
      "through aliases",
      `{ a: user(id: "ada") { name: email } b: user(id: "ben") { name: email, email: name } }`,
      { a: { name: mine.email }, b: { name: null, email: "Ben" } },
    ],
    [
      "through fragments",
      `{ users { ...Mail ... { phone } } } fragment Mail on User { email }`,
      {
        users: [
          { ...mine, phone: "555-0199" },
          { ...theirs, phone: null },
        ],
      },
    ],
    [
      "through an interface",
      `{ nodes { ... on User { email } ... on Post { notes } } }`,
      { nodes: [mine, { notes: null }] },
    ],
    [
      "through a union",
      `{ search { __typename ... on User { email } } }`,
      { search: [{ __typename: "Post" }, { __typename: "User", ...theirs }] },
    ],
    [
      "through a connection, whose edges stay",
      `{ page { total nodes { email } edges { node { email } } } }`,
      {
        page: { total: 3, nodes: [mine, theirs], edges: [{ node: mine }, { node: theirs }, { node: null }] },
      },
    ],
    ["through a ref", `{ post { author { name email } } }`, { post: { author: { name: "Ben", ...theirs } } }],
    ["through lists of lists", `{ grid { email } }`, { grid: [[mine], null, []] }],
    [
      "through a root type inside",
      `{ page { query { users { email } } } }`,
      { page: { query: { users: [mine, theirs] } } },
    ],
  ])("%s", (_, query, data) => {
    expect(ask(schema, query, actors.ada)).toEqual({ data });
  });

  test("a hidden record answers as a missing one does, even to __typename", () => {
    const typeOf = (id) => ask(schema, `{ user(id: "${id}") { __typename } }`, actors.ada);
    expect(typeOf("noor")).toEqual({ data: { user: null } });
    expect(typeOf("nobody")).toEqual(typeOf("noor"));
  });

  test("a record with no open field does not exist", () => {
    expect(ask(schema, `{ post { __typename } search { __typename } }`, null)).toEqual({
      data: { post: null, search: [{ __typename: "User" }] },
    });
    expect(ask(schema, `{ users { __typename } }`, actors.banned)).toEqual({ data: { users: [] } });
  });

  test("a wrapper's read scope holds for all below it, and for nothing beside it", () => {
    const query = `{ listed { edges { node { email } } query { user(id: "ada") { email } } } user(id: "ada") { email } }`;
    expect(ask(schema, query, actors.ada).data).toEqual({
      listed: { edges: [{ node: theirs }], query: { user: mine } },
      user: mine,
    });
  });

  test("a wrapper behind another function still gives its scope, and leaves the result whole", async () => {
    const inner = guard(User, { scope: "list" }, () => ada);
    const hidden = guardedSchema("type Query { me: User }", {
      Query: { me: async (parent, args, context, info) => inner(parent, args, await context, { ...info }) },
    });
    expect(await ask(hidden, "{ me { email phone } }", actors.ada)).toEqual({
      data: { me: { email: null, phone: "555-0199" } },
    });
  });

  test("a scope passes through a model that lacks it, to one that has it", () => {
    const Feed = model({
      name: "Feed",
      scopes: { list: "read" },
      policies: [allow("*")],
      blueprints: { top: ref(Post) },
    });
    const feeds = guardedSchema(
      "type Feed { top: Post } type Query { feed: Feed }",
      { Query: { feed: guard(Feed, { scope: "list" }, () => ({ top: post })) } },
      { types: { User, Post, Feed } },
    );
    const { data } = ask(feeds, "{ feed { top { notes author { email phone } } } }", actors.ben);
    expect(data.feed.top).toEqual({ notes: "secret notes", author: { email: null, phone: "555-0199" } });
  });

  test("a list of refs may be served as a connection, behind the policies of its field", () => {
    const Team = model({
      name: "Team",
      relations: { lead: ownedBy("leadId") },
      policies: [allow("*", "read")],
      blueprints: { name: string(), members: collection(ref(User), { policies: [allow("lead")] }) },
    });
    const teams = guardedSchema(
      "type Page { nodes: [User] } type Team { members: Page } type Query { team: Team }",
      { Query: { team: () => ({ leadId: "ada" }) }, Team: { members: () => connection(everyone) } },
      { types: { User, Post, Team }, open: ["Page"] },
    );
    const membersFor = (actor) =>
      ask(teams, "{ team { members { nodes { email } } } }", actor).data.team.members;
    expect(membersFor(actors.ada)).toEqual({ nodes: [mine, theirs] });
    expect(membersFor(actors.ben)).toBe(null);
  });

  test("federation's _entities keeps the place of a hidden record", () => {
    const entities = guardedSchema("type Query { _entities: [Node]! }", {
      Query: { _entities: () => [noor, ben] },
    });
    expect(ask(entities, "{ _entities { id } }").data).toEqual({ _entities: [null, { id: "ben" }] });
  });
});

describe("what a resolver may return", () => {
  const listFrom = (users) =>
    ask(
      guardedSchema("type Query { users: [User] }", { Query: { users } }),
      "{ users { email } }",
      actors.ada,
    );
  const expected = { data: { users: [mine, theirs] } };

  test.each([
    ["a set", () => new Set(everyone)],
    [
      "a generator",
      function* () {
        yield* everyone;
      },
    ],
  ])("%s, and the execution stays synchronous", (_, users) => {
    expect(listFrom(users)).toEqual(expected);
  });

  test.each([
    ["a promise", async () => everyone],
    ["a list of promises", () => everyone.map(async (user) => user)],
    // oxlint-disable-next-line unicorn/no-thenable
    ["a query builder", () => ({ then: (resolve) => resolve(everyone) })],
  ])("%s", async (_, users) => {
    expect(await listFrom(users)).toEqual(expected);
  });

  test.runIf(versionInfo.major >= 17)("an async iterable, where graphql takes one", async () => {
    expect(
      await listFrom(async function* () {
        yield* everyone;
      }),
    ).toEqual(expected);
  });

  test("an item that is rejected, or is an error, fails alone", async () => {
    const { data, errors } = await listFrom(() => [
      noor,
      Promise.reject(new Error("one")),
      new Error("two"),
      ada,
    ]);
    expect(data.users).toEqual([null, null, mine]);
    expect(errors.map(({ message, path }) => `${path.join(".")} ${message}`).sort()).toEqual([
      "users.0 one",
      "users.1 two",
    ]);
  });

  test("a list that fails leaves no rejection unheard", async () => {
    const { data } = await listFrom(() => ["no record", Promise.reject(new Error("late"))]);
    expect(data.users).toBe(null);
  });
});

describe("schemas", () => {
  test("the schema that is given is left as it was, and the new one prints the same", () => {
    const source = plainSchema(typeDefs, resolvers);
    const guarded = guard.schema(source, { types: { User, Post }, ...options });
    expect(ask(source, `{ user(id: "noor") { email } }`).data.user.email).toBe("noor@secret.test");
    expect(printSchema(guarded)).toBe(printSchema(source));
    expect(ask(guarded, getIntrospectionQuery())).toEqual(ask(source, getIntrospectionQuery()));
  });

  test("a code-first schema is guarded, and its isTypeOf sees the record whole", () => {
    const fields = { name: { type: GraphQLString }, email: { type: GraphQLString } };
    const Named = new GraphQLInterfaceType({ name: "Named", fields });
    const UserType = new GraphQLObjectType({
      name: "User",
      interfaces: [Named],
      fields,
      isTypeOf: (value) => "password" in value,
    });
    const query = new GraphQLObjectType({
      name: "Query",
      fields: {
        all: { type: new GraphQLList(Named), resolve: guard(User, { scope: "read" }, () => everyone) },
      },
    });
    const guarded = guard.schema(new GraphQLSchema({ query, types: [UserType] }), { types: { User } });
    expect(ask(guarded, "{ all { email } }", actors.ada)).toEqual({ data: { all: [mine, theirs] } });
  });

  test("methods of the root value and of records are resolvers", () => {
    class Row {
      id = "ben";
      listed = true;
      #phone = "555-0199";
      phone({ prefix }) {
        return prefix + this.#phone;
      }
    }
    const built = buildSchema("type User { phone(prefix: String): String } type Query { user: User }");
    const rootValue = { user: () => new Row() };
    const { data } = ask(
      guard.schema(built, { types: { User } }),
      `{ user { phone(prefix: "+1") } }`,
      actors.support,
      { rootValue },
    );
    expect(data.user.phone).toBe("••••••0199");
  });

  test("a field or a check that is added after the guard finds nothing of the record", () => {
    const guarded = guardedSchema("type Query { me: User }", { Query: { me: () => ben } });
    const extended = extendSchema(guarded, parse("extend type User { password: String, holder: String }"));
    expect(ask(extended, "{ me { password holder } }")).toEqual({
      data: { me: { password: null, holder: null } },
    });
    extended.getType("User").isTypeOf = () => false;
    expect(ask(extended, "{ me { id } }").errors[0].message).toBe(
      'Expected value of type "User" but got: [guarded].',
    );
  });

  test("a record that is put in after the guard is not served", () => {
    const tampered = guardedSchema("type Query { me: User }", {});
    tampered.getQueryType().getFields().me.resolve = () => ben;
    const { data, errors } = ask(tampered, "{ me { email } }", actors.ada);
    expect(data.me).toEqual(theirs);
    expect(errors[0].message).toMatch(/Make guard.schema the last change/);
  });
});

describe("the actor", () => {
  const withActor = (actor) =>
    graphqlGuard({ actor }).schema(
      plainSchema(typeDefs, { ...resolvers, Query: { ...resolvers.Query, listed: () => null } }),
      { types: { User, Post }, ...options },
    );

  test.each([
    ["at once", () => actors.ada],
    ["later", async () => actors.ada],
  ])("is asked for once in an operation, and may come %s", async (_, find) => {
    const actor = vi.fn(find);
    const { data } = await ask(
      withActor(actor),
      "{ users { email } post { author { email } } page { nodes { id } } }",
    );
    expect(data.users).toEqual([mine, theirs]);
    expect(actor).toHaveBeenCalledTimes(1);
  });

  test("does not outlive its request, though the context does", () => {
    const contextValue = { actor: actors.ada };
    const emails = () => ask(schema, "{ users { email } }", undefined, { contextValue }).data.users;
    expect(emails()).toEqual([mine, theirs]);
    contextValue.actor = null;
    expect(emails()).toEqual([theirs, theirs]);
  });

  test("is found from a context that is no object", () => {
    const byToken = withActor((token) => actors[token]);
    const emails = (contextValue) =>
      ask(byToken, "{ users { email } }", undefined, { contextValue }).data.users;
    expect(emails("ada")).toEqual([mine, theirs]);
    expect(emails(undefined)).toEqual([theirs, theirs]);
  });

  test("is each request's own when requests overlap", async () => {
    const slow = withActor(async ({ actor }) => new Promise((resolve) => setImmediate(resolve, actor)));
    const results = await Promise.all(
      [actors.ada, actors.ben].map(async (actor) => ask(slow, "{ users { email } }", actor)),
    );
    expect(results.map(({ data }) => data.users)).toEqual([
      [mine, theirs],
      [theirs, { email: "ben@secret.test" }],
    ]);
  });

  test("fails guarded fields alone where it cannot be found", async () => {
    const broken = withActor(async () => Promise.reject(new Error("no session")));
    const { data, errors } = await ask(broken, `{ page { total } user(id: "ada") { id } }`);
    expect(data).toEqual({ page: { total: 3 }, user: null });
    expect(errors.map(({ message }) => message)).toEqual(["no session"]);
  });
});

describe("relations", () => {
  function counting(wait = (answer) => answer) {
    const owner = vi.fn((note, { actor }) => wait(note.ownerId === actor.id));
    const closed = { policies: [allow("owner")] };
    const Note = model({
      name: "Note",
      relations: { owner },
      policies: [allow("*")],
      blueprints: { id: string(), a: string(closed), b: string(closed) },
    });
    const notes = ["ada", "ben"].map((ownerId) => ({ ownerId, a: "A", b: "B" }));
    const notesSchema = schemaOf(
      "type Note { a: String, b: String } type Query { notes: [Note] } type Mutation { give(to: ID): Note }",
      {
        Query: { notes: () => notes },
        Mutation: { give: (_, { to }) => Object.assign(notes[0], { ownerId: to }) },
      },
      { types: { Note }, open: ["Mutation"] },
    );
    return { owner, notesSchema };
  }

  test.each([
    ["sync", undefined],
    ["async", async (answer) => answer],
  ])("a %s one runs once per record", async (_, wait) => {
    const { owner, notesSchema } = counting(wait);
    const { data } = await ask(notesSchema, "{ notes { a b } again: notes { a } }", actors.ada);
    expect(data.notes).toEqual([
      { a: "A", b: "B" },
      { a: null, b: null },
    ]);
    expect(owner).toHaveBeenCalledTimes(2);
  });

  test("they run again after each mutation, which may have changed the record", () => {
    const query = `mutation { first: give(to: "ada") { a } second: give(to: "ben") { a } }`;
    expect(ask(counting().notesSchema, query, actors.ada).data).toEqual({
      first: { a: "A" },
      second: { a: null },
    });
  });
});

test('under denied: "error" a closed field has an error, and a hidden record has none', () => {
  const loud = guardedSchema(typeDefs, resolvers, { ...options, denied: "error" });
  const result = ask(loud, `{ users { email phone } }`, actors.support);
  expect(result.data.users).toEqual([ada, ben].map(() => ({ email: null, phone: "••••0199" })));
  expect(codesIn(result)).toEqual(["FORBIDDEN", "FORBIDDEN"]);
  expect(result.errors[0]).toMatchObject({
    path: ["users", 0, "email"],
    extensions: { issues: [{ code: "forbidden", path: ["email"], message: "is not allowed" }] },
  });
});
