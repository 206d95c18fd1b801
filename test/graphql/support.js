import { makeExecutableSchema } from "@graphql-tools/schema";
import {
  allow,
  choice,
  container,
  deny,
  keepLast,
  mask,
  minLength,
  model,
  number,
  only,
  ownedBy,
  ref,
  string,
  trim,
} from "fieldgate";
import { graphqlGuard, toTypeDefs } from "fieldgate/graphql";
import { buildSchema, execute, parse, subscribe, validate } from "graphql";
import { expect } from "vitest";

export const User = model({
  name: "User",
  roles: ["support", "admin", "banned"],
  relations: { self: ownedBy("id"), listed: (user) => user.listed },
  scopes: { list: "read" },
  policies: [
    allow("*", ["read", "create"]),
    allow("self", "update"),
    allow("admin"),
    deny("banned"),
    only(["listed", "self", "admin"], "read"),
  ],
  blueprints: {
    id: string({ policies: [allow("*", "read")] }),
    name: string({ required: true, sanitizers: [trim()], validators: [minLength(2)] }),
    email: string({ policies: [allow("*", "create"), allow(["self", "admin"]), deny("*", "list")] }),
    phone: string({ policies: [allow(["self", "admin"]), mask("support", keepLast(4))] }),
    plan: choice(["free", "pro"], { default: "free", policies: [allow("self", "read"), allow("admin")] }),
    age: number(),
    address: container({ city: string(), street: string({ policies: [allow(["self", "admin"])] }) }),
  },
});

export const Post = model({
  name: "Post",
  roles: ["admin"],
  relations: { writer: ownedBy("authorId") },
  policies: [allow("authenticated", ["read", "create"]), allow(["writer", "admin"])],
  blueprints: {
    id: string(),
    title: string({ required: true }),
    notes: string({ policies: [allow("writer")] }),
    authorId: string({ fixed: ({ actor }) => actor.id }),
    author: ref(User),
  },
});

const person = (id, name, listed) =>
  Object.freeze({
    id,
    name,
    listed,
    email: `${id}@secret.test`,
    phone: "555-0199",
    plan: "pro",
    password: `secret-of-${id}`,
    address: Object.freeze({ city: "Lyon", street: `secret street of ${id}` }),
  });

export const ada = person("ada", "Ada", true);
export const ben = person("ben", "Ben", true);
/** She does not exist for anyone but herself and admins. */
export const noor = person("noor", "Noor", false);
export const post = Object.freeze({
  id: "p1",
  title: "Hello",
  notes: "secret notes",
  authorId: "ben",
  author: ben,
});

export const actors = {
  ada: { id: "ada" },
  ben: { id: "ben" },
  support: { id: "sam", roles: ["support"] },
  admin: { id: "grace", roles: ["admin"] },
  banned: { id: "eve", roles: ["banned"] },
};

export const TYPES = `
  interface Node { id: ID! }
  type Address { city: String, street: String }
  type User implements Node { id: ID!, name: String!, email: String, phone: String, plan: String, age: Int, address: Address }
  type Post implements Node { id: ID!, title: String, notes: String, authorId: ID, author: User }
`;

export const guard = graphqlGuard({ actor: (context) => context.actor });

/** The shared types and some more, with no guard on the schema. */
export const plainSchema = (typeDefs, resolvers = {}) =>
  makeExecutableSchema({
    typeDefs: TYPES + typeDefs,
    resolvers: { Node: { __resolveType: (node) => ("title" in node ? "Post" : "User") }, ...resolvers },
  });

export const guardedSchema = (typeDefs, resolvers, options) =>
  guard.schema(plainSchema(typeDefs, resolvers), { types: { User, Post }, ...options });

/** A guarded schema of its own types alone. */
export const schemaOf = (typeDefs, resolvers, options) =>
  guard.schema(makeExecutableSchema({ typeDefs, resolvers }), options);

/** As a client gets it. */
export const sent = (result) => JSON.parse(JSON.stringify(result));

function operation(schema, source, actor, rest) {
  const document = parse(source);
  expect(validate(schema, document)).toEqual([]);
  return { schema, document, contextValue: { actor }, ...rest };
}

/** The response; a promise only where the execution was asynchronous. */
export function ask(schema, source, actor, rest) {
  const result = execute(operation(schema, source, actor, rest));
  return result instanceof Promise ? result.then(sent) : sent(result);
}

export const listen = async (schema, source, actor, rest) =>
  subscribe(operation(schema, source, actor, rest));

/** Every event of a subscription that ends, or the response that refused it. */
export async function hear(...given) {
  const stream = await listen(...given);
  if (!(Symbol.asyncIterator in stream)) return sent(stream);
  const events = [];
  for await (const event of stream) events.push(sent(event));
  return events;
}

export async function* streamOf(...events) {
  yield* events;
}

export const codesIn = ({ errors = [] }) => errors.map(({ extensions }) => extensions?.code);

/** The lines of the error that a set-up throws. */
export function mistakesOf(setUp) {
  try {
    setUp();
  } catch (error) {
    if (error.name === "DefinitionError") return error.message.split("\n");
    throw error;
  }
  return [];
}

/** The fields of a type in some SDL, on one line. */
export const fieldsIn = (typeDefs, name) =>
  Object.values(buildSchema(typeDefs).getType(name).getFields())
    .map((field) => `${field.name}: ${field.type}`)
    .join(", ");

/** The issues of a response's first error, each as its path and its code. */
export const issuesIn = ({ errors }) =>
  errors?.[0].extensions.issues.map(({ path, code }) => `${path.join(".")}: ${code}`);

/**
 * A strict schema for a model named Thing, from its own SDL unless some is given. `thing` gives the root value.
 * `create` and `update` note what their resolver got in `calls`, and give what would be stored.
 */
export function servedThing(
  Thing,
  { typeDefs = toTypeDefs({ Thing }), resolvers, using = guard, ...options } = {},
) {
  const calls = [];
  const write = (_, { input }, _context, _info, { collision, existing }) => {
    calls.push({ input, collision });
    return Array.isArray(input) ? input[0] : { ...existing, ...input };
  };
  const creates = typeDefs.includes("CreateThingInput");
  const updates = typeDefs.includes("UpdateThingInput");
  const operations = `type Query { thing: Thing }
    ${creates ? "type Mutation { create(input: CreateThingInput!): Thing, createMany(input: [CreateThingInput!]!): Thing }" : ""}
    ${updates ? `${creates ? "extend " : ""}type Mutation { update(input: UpdateThingInput!): Thing }` : ""}`;
  const create = using(Thing, { scope: "create" }, write);
  const update = using(Thing, { scope: "update", existing: (stored) => stored }, write);
  const Mutation = { ...(creates && { create, createMany: create }), ...(updates && { update }) };
  const unguarded = makeExecutableSchema({
    typeDefs: [typeDefs, operations],
    resolvers: {
      Query: { thing: (stored) => stored },
      ...((creates || updates) && { Mutation }),
      ...resolvers,
    },
  });
  const schema = using.schema(unguarded, { types: { Thing }, strict: true, ...options });
  const run = (source, actor, rootValue, variableValues) =>
    ask(schema, source, actor, { rootValue, variableValues });
  return { schema, unguarded, calls, run };
}
