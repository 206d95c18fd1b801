import {
  allow,
  choice,
  collection,
  container,
  deny,
  keepLast,
  mask,
  model,
  only,
  ownedBy,
  poly,
  redact,
  ref,
  string,
} from "fieldgate";
import { describe, expect, test } from "vitest";
import { ask, ben, guard, guardedSchema, mistakesOf, plainSchema, Post, schemaOf, User } from "./support.js";

const QUERY = "type Query { me: User }";
const resolver = () => null;
const gapsIn = (...given) => mistakesOf(() => guardedSchema(...given));

test("one error lists every gap, each with its fix", () => {
  const typeDefs = `
    type Invoice { total: Int }
    extend type User { password: String }
    input Where { name: String }
    type Query { users(where: Where, first: Int): [User], invoice: Invoice, home: Address, post: Post }
    type Mutation { login(password: String): ID, add(input: Where, role: String, id: ID, ids: [ID!]): User }`;
  const resolvers = { Mutation: { add: guard(User, { scope: "create", response: Post }, resolver) } };
  expect(gapsIn(typeDefs, resolvers)).toEqual([
    'Address: it shows the container User.address, but Query.home returns it with no record around it. Give that field another type, or add "Address" to open to leave it unguarded there.',
    'Invoice: it has no model. Add it to types, or "Invoice" to open if it holds nothing to hide.',
    'User.password: it has no blueprint in User. Add one, or add "User.password" to open.',
    `Query.users: nothing checks its argument "where". Name it in a wrapper's arg, filter, sort or pass, or add "Query.users" to open.`,
    'Mutation.login: the mutation is not wrapped. Put guard(Model, { scope }, resolver) outermost around it, or add "Mutation.login" to open.',
    `Mutation.login: nothing checks its argument "password". Name it in a wrapper's arg, filter, sort or pass, or add "Mutation.login" to open.`,
    "Mutation.add: its wrapper's response Post is not the model of its type User. Remove response, or give the field a type of that model.",
    `Mutation.add: nothing checks its argument "role". Name it in a wrapper's arg, filter, sort or pass, or add "Mutation.add" to open.`,
  ]);

  const mended = {
    Query: { users: guard(User, { scope: "read", filter: "where" }, resolver) },
    Mutation: { add: guard(User, { scope: "create", pass: "role" }, resolver) },
  };
  expect(
    gapsIn(typeDefs, mended, { open: ["Address", "Invoice", "User.password", "Mutation.login"] }),
  ).toEqual([]);
});

test("a type that a ref leads to is checked in the same pass, before it is in types", () => {
  expect(gapsIn(`extend type User { password: String } ${QUERY}`, {}, { types: { Post } })).toEqual([
    "User: it has no model. Add User: User to types.",
    expect.stringContaining("User.password: it has no blueprint"),
  ]);
});

test.each([
  [
    "a field of a container with no blueprint",
    `extend type Address { zip: String } ${QUERY}`,
    {},
    "Address.zip: it has no blueprint in User.address",
  ],
  ["a type that no field returns", `type Lost { id: ID } ${QUERY}`, {}, "Lost: it has no model"],
  [
    "an input on a nested field",
    `input In { a: ID } extend type User { pals(in: [In]): ID } ${QUERY}`,
    {},
    'User.pals: nothing checks its argument "in"',
  ],
  [
    "an input on a subscription",
    `input In { a: ID } type Subscription { on(in: In): User } ${QUERY}`,
    {},
    'Subscription.on: nothing checks its argument "in"',
  ],
  [
    "an input that a wrapper in a read scope does not collide",
    `input In { a: ID } type Mutation { go(input: In): ID } ${QUERY}`,
    { Mutation: { go: guard(User, { scope: "read" }, resolver) } },
    'Mutation.go: nothing checks its argument "input"',
  ],
  [
    "a wrapper that names no argument of its field",
    "type Query { users(where: String): [User] }",
    { Query: { users: guard(User, { scope: "read", filter: "wehre" }, resolver) } },
    'it does not have. Use "where"',
  ],
  [
    "response: false on a guarded type",
    QUERY,
    { Query: { me: guard(User, { scope: "read", response: false }, resolver) } },
    "User is guarded wherever it is returned",
  ],
])("it refuses %s", (_, typeDefs, resolvers, message) => {
  expect(gapsIn(typeDefs, resolvers)).toContainEqual(expect.stringContaining(message));
});

test("a response may be the model behind a connection", () => {
  const resolvers = { Query: { page: guard(Post, { scope: "read", response: User }, resolver) } };
  expect(
    gapsIn("type Page { nodes: [User] } type Query { page: Page }", resolvers, { open: ["Page"] }),
  ).toEqual([]);
});

test("a response that start-up cannot see is refused when it runs", () => {
  const narrow = guard(User, { scope: "read", response: User.pick(["id"]) }, () => ben);
  const result = ask(
    guardedSchema(QUERY, { Query: { me: (...given) => narrow(...given) } }),
    "{ me { name } }",
  );
  expect(result).toMatchObject({
    data: { me: null },
    errors: [{ message: expect.stringContaining("is not the model of its type") }],
  });
});

test.each([
  [{ opne: [] }, 'Use "open"'],
  [{ denied: "throw" }, "denied is not valid"],
  [{ open: "Address" }, "open is not valid"],
  [{ open: ["Adress"] }, 'Use "Address"'],
  [{ open: ["User.emial"] }, 'Use "email"'],
  [{ open: ["Post"] }, "both in types and in open"],
  [{ types: [User] }, "types is not valid"],
  [{ types: { User, Post, Node: User } }, "Node: it is in types, but is no object type"],
  [{ types: { User, Post, Query: User } }, "a root type holds no record"],
  [{ types: { User, Post: {} } }, "is not a model"],
  [
    { types: { User: User.extend({}), Post } },
    "Post.author: it is a ref to User, and that very model is not the one in types",
  ],
  [{ types: { Post }, open: ["User", "Address"] }, "Post.author: it is a ref to User"],
  [
    { types: { User, Post, Address: Post } },
    "User.address: it is a container, but its type Address has a model of its own",
  ],
])("it refuses options that are wrong: %#", (options, message) => {
  expect(gapsIn(QUERY, {}, options)).toContainEqual(expect.stringContaining(message));
});

test("it refuses what is no schema, and a schema that is guarded already", () => {
  const options = { types: { User, Post } };
  expect(() => guard.schema(QUERY, options)).toThrow("it is not given a schema");
  expect(() => guard.schema(guard.schema(plainSchema(QUERY), options), options)).toThrow("guarded already");
});

describe("a field's type", () => {
  function gapsWith(type, blueprint, { typeDefs = "", scope = "read", ...options } = {}) {
    const Thing = model({
      name: "Thing",
      roles: ["staff", "admin", "intern"],
      inherits: { admin: ["staff"] },
      relations: { owner: ownedBy("ownerId") },
      scopes: { list: "read" },
      policies: [allow("*")],
      blueprints: { id: string(), it: blueprint },
      ...options,
    });
    const resolvers = { Query: { thing: guard(Thing, { scope }, resolver) } };
    return mistakesOf(() =>
      schemaOf(`${typeDefs} type Thing { it: ${type} } type Query { thing: Thing }`, resolvers, {
        types: { Thing },
      }),
    );
  }
  const NON_NULL =
    'Thing.it: it is non-null, but can be closed while its record is visible. Make its type String, without the "!".';

  test.each([
    ["needs a role", [allow("staff")], {}],
    ["needs a relation", [allow("owner")], {}],
    ["is denied to a role", [deny("intern")], {}],
    ["is closed to strangers", [allow("authenticated")], {}],
    ["is closed in the scope of a wrapper", [deny("*", "list")], { scope: "list" }],
    ["needs a role that the record's does not give", [allow("admin")], { policies: [allow("staff")] }],
  ])("may not be non-null where it %s", (_, policies, options) => {
    expect(gapsWith("String!", string({ policies }), options)).toEqual([NON_NULL]);
  });

  test.each([
    ["is closed only with its record", undefined, { policies: [allow("owner"), deny("intern")] }],
    ["is masked to the rest", [allow("owner"), mask("*", keepLast(2))], {}],
    ["needs a role that the record's inherits", [allow("staff")], { policies: [allow("admin")] }],
    ["needs a sign-in, and the record a role", [allow("authenticated")], { policies: [allow("staff")] }],
    ["needs what only demands", [allow("owner")], { policies: [allow("*"), only("owner")] }],
    ["is closed in a scope that no wrapper uses", [deny("*", "list")], {}],
  ])("may be non-null where it %s", (_, policies, options) => {
    expect(gapsWith("String!", string({ policies }), options)).toEqual([]);
  });

  test("may not be non-null where a variant can be closed, or lacks the field", () => {
    const payment = poly("kind", {
      card: container({ a: string() }),
      bank: container({ b: string() }, { policies: [allow("owner")] }),
    });
    expect(gapsWith("Pay!", payment, { typeDefs: "type Pay { a: String!, b: String }" })).toEqual([
      expect.stringContaining("Thing.it: it is non-null"),
      expect.stringContaining("Pay.a: it is non-null"),
    ]);
  });

  test("may not be an enum that lacks its mask", () => {
    const masked = (text) => collection(choice(["a", "hidden"], { policies: [mask("*", redact(text))] }));
    const typeDefs = "enum Grade { a hidden }";
    expect(gapsWith("[Grade]", masked("***"), { typeDefs })).toEqual([
      expect.stringContaining("its mask is no value of the enum Grade"),
    ]);
    expect(gapsWith("[Grade]", masked("hidden"), { typeDefs })).toEqual([]);
  });

  test.each([
    ["Thing", string(), "cannot show a string"],
    ["[Thing]", ref(User), "cannot show a ref"],
    ["Thing", collection(container({ a: string() })), "cannot show a collection"],
  ])("must suit its blueprint: %s, %#", (type, blueprint, message) => {
    expect(gapsWith(type, blueprint)).toEqual([expect.stringContaining(message)]);
  });
});

test("a wrapper's custom scope is refused on a part of a record, where it would be ignored", () => {
  const resolvers = { User: { address: guard(User, { scope: "list" }, (user) => user.address) } };
  expect(() => guardedSchema("type Query { me: User }", resolvers)).toThrow(
    /User\.address: its wrapper's scope/,
  );
});
