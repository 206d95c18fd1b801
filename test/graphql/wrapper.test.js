import { makeExecutableSchema } from "@graphql-tools/schema";
import { allow, collection, minLength, model, number, ref, string } from "fieldgate";
import { graphqlGuard } from "fieldgate/graphql";
import { describe, expect, test, vi } from "vitest";
import {
  actors,
  ada,
  ask,
  ben,
  codesIn,
  guard,
  guardedSchema,
  mistakesOf,
  noor,
  plainSchema,
  post,
  Post,
  User,
} from "./support.js";

const existing = (_, { id }) => [ada, ben, noor].find((user) => user.id === id);
const MUTATIONS = `
  input AddressInput { city: String, street: String }
  input UserInput { name: String, email: String, phone: String, plan: String, address: AddressInput }
  type Query { unused: ID }
  type Mutation {
    create(input: UserInput): User
    named(data: UserInput): User
    update(id: ID!, input: UserInput): User
    rename(id: ID!, name: String, plan: String): User
    remove(id: ID!): Boolean
    write(title: String, authorId: ID): Post
  }`;

describe.each([
  ["alone", plainSchema],
  ["under a guarded schema", guardedSchema],
])("a wrapper %s", (_, build) => {
  function setUp(options) {
    const wrap = graphqlGuard({ actor: (context) => context.actor, ...options });
    const seen = [];
    const noting = (result) => (_parent, args) => (seen.push({ ...args }), result);
    const schema = build(MUTATIONS, {
      Mutation: {
        create: wrap(User, { scope: "create" }, noting(ben)),
        named: wrap(User, { scope: "create", arg: "data" }, noting(noor)),
        update: wrap(User, { scope: "update", existing }, noting(ada)),
        rename: wrap(
          User,
          { scope: "update", existing: async (...given) => existing(...given), arg: false, pass: "id" },
          noting(ada),
        ),
        remove: wrap(User, { scope: "delete", existing }, noting(true)),
        write: wrap(Post, { scope: "create", arg: false, pass: ["authorId"] }, noting(post)),
      },
    });
    return { seen, send: (mutation, actor) => ask(schema, `mutation { ${mutation} }`, actor) };
  }

  test("gives the resolver the value alone, reads its result, and stays synchronous", () => {
    const { seen, send } = setUp();
    const result = send(
      `create(input: { name: " Ben ", plan: "pro", address: { city: "Lyon", street: "A" } }) { name email }`,
    );
    expect(seen).toEqual([{ input: { name: "Ben", plan: "free", address: { city: "Lyon" } } }]);
    expect(result).toEqual({ data: { create: { name: "Ben", email: null } } });
  });

  test("collides the argument that arg names, and gives null for a hidden result", () => {
    const { seen, send } = setUp();
    expect(send(`named(data: { name: "Noor", plan: "pro" }) { name }`)).toEqual({ data: { named: null } });
    expect(seen).toEqual([{ data: { name: "Noor", plan: "free" } }]);
  });

  test("refuses bad input with its issues and without its values", () => {
    const { seen, send } = setUp();
    const { data, errors } = send(`create(input: { name: "§" }) { name }`);
    expect(data).toEqual({ create: null });
    expect(errors[0].extensions).toMatchObject({
      code: "BAD_USER_INPUT",
      issues: [{ code: "minLength", path: ["name"] }],
    });
    expect(JSON.stringify(errors)).not.toContain("§");
    expect(seen).toEqual([]);
  });

  test.each(["create", "create(input: null)"])("takes %s as empty input", (field) => {
    const { errors } = setUp().send(`${field} { name }`);
    expect(errors[0].extensions.issues).toMatchObject([{ code: "required", path: ["name"] }]);
  });

  test('names a closed field under "reject"', () => {
    const { seen, send } = setUp({ unauthorized: "reject" });
    const { errors } = send(`create(input: { name: "Ben", plan: "pro" }) { name }`);
    expect(errors[0].extensions).toEqual({
      code: "FORBIDDEN",
      issues: [{ code: "forbidden", path: ["plan"], message: "is not allowed" }],
    });
    expect(seen).toEqual([]);
  });

  test("gives an update its changes, merged, with no default and no echo", () => {
    const { seen, send } = setUp();
    send(`update(id: "ada", input: { name: "Ada", address: { city: "Oslo" } }) { id }`, actors.ada);
    expect(seen).toEqual([{ id: "ada", input: { address: { ...ada.address, city: "Oslo" } } }]);
  });

  test("with arg: false collides all the arguments but those in pass", async () => {
    const { seen, send } = setUp();
    await send(`rename(id: "ada", name: " Ida ", plan: "free") { id }`, actors.ada);
    expect(seen).toEqual([{ id: "ada", name: "Ida" }]);
  });

  test("never lets a passed argument stand in for a fixed field", () => {
    const { seen, send } = setUp();
    send(`write(title: "Hi", authorId: "ben") { id }`, actors.ada);
    expect(seen).toEqual([{ title: "Hi", authorId: "ada" }]);
  });

  test.each([
    ["an update", (id) => `update(id: "${id}", input: { name: "x" }) { id }`],
    ["a delete", (id) => `remove(id: "${id}")`],
  ])(
    "forbids %s of a visible record, and answers the same for a hidden and a missing one",
    (_what, mutation) => {
      const { seen, send } = setUp();
      const [visible, hidden, missing] = ["ben", "noor", "none"].map((id) => send(mutation(id), actors.ada));
      expect([visible, hidden].flatMap(codesIn)).toEqual(["FORBIDDEN", "NOT_FOUND"]);
      expect(missing).toEqual(hidden);
      expect(seen).toEqual([]);
    },
  );

  test("lets a result of scalar type pass", () => {
    expect(setUp().send(`remove(id: "ben")`, actors.admin)).toEqual({ data: { remove: true } });
  });

  test("in a read scope refuses more than a query to an actor who sees no such record", () => {
    const resolver = vi.fn(() => post);
    const schema = build("type Query { post: Post, count: Int } type Mutation { touch: Post }", {
      Query: {
        post: guard(Post, { scope: "read" }, () => post),
        count: guard(Post, { scope: "read" }, () => 1),
      },
      Mutation: { touch: guard(Post, { scope: "read" }, resolver) },
    });
    expect(ask(schema, "{ post { id } }")).toEqual({ data: { post: null } });
    expect(codesIn(ask(schema, "{ count }"))).toEqual(["FORBIDDEN"]);
    expect(codesIn(ask(schema, "mutation { touch { id } }"))).toEqual(["FORBIDDEN"]);
    expect(resolver).not.toHaveBeenCalled();
    expect(ask(schema, "{ count }", actors.ada)).toEqual({ data: { count: 1 } });
  });

  test("reads a list in its own scope, in any form, and drops what is hidden", async () => {
    const schema = build("type Query { users: [User!]! }", {
      Query: {
        users: guard(User, { scope: "list" }, async () => new Set([Promise.resolve(ada), noor, null])),
      },
    });
    expect(await ask(schema, "{ users { email phone } }", actors.ada)).toEqual({
      data: { users: [{ email: null, phone: "555-0199" }] },
    });
  });

  test("keeps the this of its resolver", () => {
    const schema = build("type Query { me: User, id: ID }", {
      Query: {
        id: () => ada,
        me: guard(User, { scope: "read" }, function () {
          return this.id();
        }),
      },
    });
    expect(ask(schema, "{ me { id } }").data.me).toEqual({ id: "ada" });
  });
});

describe("a wrapper with no guarded schema", () => {
  const PAGE = "type Page { users: [User], total: Int } type Query { page: Page }";
  const pageWith = (options) =>
    ask(
      plainSchema(PAGE, {
        Query: { page: guard(User, { scope: "list", ...options }, () => ({ users: [ada, noor], total: 2 })) },
      }),
      "{ page { total users { email } } }",
      actors.ada,
    );

  test("reads an envelope with response, and carries its scope through it", () => {
    const Page = model({
      name: "Page",
      scopes: { list: "read" },
      policies: [allow("*")],
      blueprints: { users: collection(ref(User)), total: number() },
    });
    expect(pageWith({ response: Page }).data.page).toEqual({ total: 2, users: [{ email: null }] });
  });

  test("keeps its scope for the records inside a response that lacks it", () => {
    const Page = model({
      name: "Page",
      policies: [allow("*")],
      blueprints: { users: collection(ref(User)), total: number() },
    });
    expect(pageWith({ response: Page }).data.page).toEqual({ total: 2, users: [{ email: null }] });
  });

  test("fails on an envelope that has no model", () => {
    expect(pageWith({})).toMatchObject({
      data: { page: null },
      errors: [{ message: expect.stringContaining("Page has no field of User") }],
    });
  });

  test("leaves the result alone with response: false", () => {
    expect(pageWith({ response: false }).data.page.users).toEqual([
      { email: ada.email },
      { email: noor.email },
    ]);
  });

  test("keeps __typename for an interface", () => {
    const schema = plainSchema("type Query { node: Node }", {
      Node: {},
      Query: { node: guard(User, { scope: "read" }, () => ({ ...ben, __typename: "User" })) },
    });
    expect(ask(schema, "{ node { ... on User { name email } } }").data.node).toEqual({
      name: "Ben",
      email: null,
    });
  });

  test.each([
    ["is misspelt", { arg: "date" }, 'names an argument "date"'],
    ["is left to a default that is not there", {}, 'nothing checks "data"'],
  ])("does not run the resolver where arg %s", (_, options, message) => {
    const named = vi.fn();
    const schema = plainSchema(MUTATIONS, {
      Mutation: { named: guard(User, { scope: "create", ...options }, named) },
    });
    expect(ask(schema, `mutation { named(data: { plan: "pro" }) { id } }`).errors[0].message).toContain(
      message,
    );
    expect(named).not.toHaveBeenCalled();
  });

  test("strips an input field that only signed-in actors may send", () => {
    const Item = model({
      name: "Item",
      policies: [allow("*")],
      blueprints: {
        name: string({ validators: [minLength(1)] }),
        sku: string({ policies: [allow("*", "read"), allow("authenticated")] }),
      },
    });
    const schema = makeExecutableSchema({
      typeDefs:
        "type Query { name: String, sku: String } input In { name: String, sku: String } type Mutation { add(input: In): Query }",
      resolvers: { Mutation: { add: guard(Item, { scope: "create" }, (_, { input }) => input) } },
    });
    const add = (actor) =>
      ask(schema, `mutation { add(input: { name: "x", sku: "1" }) { sku } }`, actor).data.add.sku;
    expect([add(null), add(actors.ada)]).toEqual([null, "1"]);
  });
});

describe("set-up", () => {
  const resolver = () => null;

  test.each([
    [() => graphqlGuard(), "actor is not a function"],
    [() => graphqlGuard({ actor: resolver, unauthorised: "reject" }), 'Use "unauthorized"'],
    [() => graphqlGuard({ actor: resolver, unauthorized: "refuse" }), "unauthorized is not valid"],
    [() => guard({}, { scope: "read" }, resolver), "it is not given a model"],
    [() => guard(User, {}, resolver), "it has no scope"],
    [() => guard(User, { scope: "lsit" }, resolver), 'Use "list"'],
    [() => guard(User, { scope: ["read", "create"] }, resolver), "different bases"],
    [() => guard(User, { scope: "read", fitler: "where" }, resolver), 'Use "filter"'],
    [() => guard(User, { scope: "read", sort: [1] }, resolver), "sort is not valid"],
    [() => guard(User, { scope: "read", arg: "input" }, resolver), "arg has no effect in a read scope"],
    [() => guard(User, { scope: "create", arg: true }, resolver), "arg is not valid"],
    [() => guard(User, { scope: "create", existing }, resolver), "no existing record on create"],
    [() => guard(User, { scope: "update" }, resolver), "an update needs the stored record"],
    [() => guard(User, { scope: "delete", existing: ada }, resolver), "existing is not a function"],
    [() => guard(User, { scope: "read", response: null }, resolver), "response is not a model"],
    [() => guard(User, { scope: "read" }, undefined), "it has no resolver"],
    [() => guard(User, { scope: "read" }, { subscribe: resolver, reslove: resolver }), 'Use "resolve"'],
  ])("refuses a mistake: %#", (setUp, message) => {
    expect(mistakesOf(setUp)).toEqual([expect.stringContaining(message)]);
  });

  test("takes frozen options, and no later change to them", () => {
    const scope = ["list"];
    const me = guard(User, Object.freeze({ scope }), () => ada);
    scope[0] = "read";
    expect(
      ask(plainSchema("type Query { me: User }", { Query: { me } }), "{ me { email } }", actors.ada).data.me
        .email,
    ).toBe(null);
  });
});
