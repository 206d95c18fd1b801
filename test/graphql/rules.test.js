import { describe, expect, test, vi } from "vitest";
import {
  actors,
  ada,
  ask,
  ben,
  codesIn,
  guard,
  guardedSchema,
  hear,
  mistakesOf,
  noor,
  plainSchema,
  post,
  Post,
  streamOf,
  User,
} from "./support.js";
import { throughDirective, throughMiddleware } from "./tools.js";

const typeDefs = `
  input In { name: String, plan: String }
  type Query { users(sort: String): [User] }
  type Mutation { update(id: ID!, input: In): User }`;
const fields = {
  "Query.users": guard(User, { scope: "list", sort: "sort" }),
  "Mutation.update": guard(User, { scope: "update", existing: (_, { id }) => ({ ada, ben })[id] }),
};
const options = { types: { User, Post }, fields, strict: true };
const update = (id) =>
  `mutation { update(id: "${id}", input: { name: " Ida ", plan: "free" }) { name plan } }`;

describe.each([
  ["as it is", (schema) => schema],
  ["through graphql-middleware", throughMiddleware],
  ["through a directive", throughDirective],
])("a rule on a schema %s", (_, through) => {
  const resolvers = {
    Query: { users: () => [ada, noor] },
    Mutation: { update: (_parent, { input }) => ({ ...ada, ...input }) },
  };
  const schema = guard.schema(through(plainSchema(typeDefs, resolvers)), options);

  test("collides the input, and stops who may not write", async () => {
    expect(await ask(schema, update("ada"), actors.ada)).toEqual({
      data: { update: { name: "Ida", plan: "pro" } },
    });
    expect(codesIn(await ask(schema, update("ben"), actors.ada))).toEqual(["FORBIDDEN"]);
  });

  test("gives its scope, and checks the sort", async () => {
    expect((await ask(schema, "{ users { email } }", actors.ada)).data.users).toEqual([{ email: null }]);
    expect(codesIn(await ask(schema, `{ users(sort: "phone") { id } }`))).toEqual(["FORBIDDEN"]);
  });
});

test("a rule guards a method of rootValue", () => {
  const rootValue = { update: ({ input }) => ({ ...ada, ...input }) };
  const { data } = ask(guardedSchema(typeDefs, {}, options), update("ada"), actors.ada, { rootValue });
  expect(data.update).toEqual({ name: "Ida", plan: "pro" });
});

test("a rule hands the fifth argument to the field's resolver", () => {
  const resolver = vi.fn();
  ask(guardedSchema(typeDefs, { Mutation: { update: resolver } }, options), update("ada"), actors.ada);
  expect(resolver.mock.calls[0][4].existing).toBe(ada);
});

test("a rule guards both halves of a subscription", async () => {
  const watched = { ...post };
  const subscribe = vi.fn(() => streamOf(ada, noor));
  const schema = guardedSchema(
    "type Query { a: ID } type Subscription { user: User, post: ID }",
    { Subscription: { user: { subscribe, resolve: (user) => user }, post: { subscribe } } },
    {
      fields: {
        "Subscription.user": guard(User, { scope: "list" }),
        "Subscription.post": guard(Post, { scope: "read", existing: () => watched }),
      },
    },
  );
  expect(codesIn(await hear(schema, "subscription { post }"))).toEqual(["NOT_FOUND"]);
  expect(subscribe).not.toHaveBeenCalled();
  expect(await hear(schema, "subscription { user { email } }", actors.ada)).toEqual([
    { data: { user: { email: null } } },
  ]);
});

test.each([
  [{ "Query.usres": fields["Query.users"] }, {}, 'Use "users"'],
  [{ Query: fields["Query.users"] }, {}, "is no field of Query"],
  [{ "Query.users": { scope: "read" } }, {}, "is not a rule"],
  [{ "Query.users": guard(User, { scope: "read" }, () => []) }, {}, "is not a rule"],
  [{ "Query.users": guard(User, { scope: "read", filter: "where" }) }, {}, 'names an argument "where"'],
  [{}, { Query: { users: guard(User, { scope: "read" }, () => []) } }, "is wrapped too"],
])("start-up refuses a rule that is out of place: %#", (more, resolvers, message) => {
  const setUp = () => guardedSchema(typeDefs, resolvers, { fields: { ...fields, ...more } });
  expect(mistakesOf(setUp)).toEqual([expect.stringContaining(message)]);
});

test("a rule that is used as a resolver is refused at start-up, or else fails", () => {
  const resolvers = { Mutation: { update: fields["Mutation.update"] } };
  expect(ask(plainSchema(typeDefs, resolvers), update("ada"), actors.ada).errors[0].message).toContain(
    "it has no resolver",
  );
  expect(mistakesOf(() => guardedSchema(typeDefs, resolvers))[0]).toContain("it has no resolver");
});

test("a rule over a wrapper that a middleware hides fails, and never collides the input twice", () => {
  const resolver = vi.fn();
  const resolvers = { Mutation: { update: guard(User, { scope: "update", existing: () => ada }, resolver) } };
  const schema = guard.schema(throughMiddleware(plainSchema(typeDefs, resolvers)), options);
  expect(ask(schema, update("ada"), actors.ada).errors[0].message).toContain("Remove the wrapper");
  expect(resolver).not.toHaveBeenCalled();
});

test("a rule never reads in its own scope what a hidden wrapper would read in another", () => {
  const resolvers = { Query: { users: guard(User, { scope: "list" }, () => [ada]) } };
  const schema = guard.schema(throughMiddleware(plainSchema(typeDefs, resolvers)), {
    ...options,
    fields: { ...fields, "Query.users": guard(User, { scope: "read" }) },
  });
  expect(ask(schema, "{ users { email } }", actors.ada).errors[0].message).toContain("Remove the wrapper");
});
