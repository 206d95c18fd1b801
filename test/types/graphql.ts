import { makeExecutableSchema } from "@graphql-tools/schema";
import { allow, type Creatable, model, string, type Updatable } from "fieldgate";
import { graphqlGuard, toTypeDefs } from "fieldgate/graphql";
import { GraphQLObjectType, type GraphQLSchema, GraphQLString } from "graphql";
import type { Same } from "./expect.js";

const Note = model({
  name: "Note",
  scopes: { list: "read", import: "create" },
  policies: [allow("*")],
  blueprints: { id: string(), text: string({ required: true, storedAs: "body" }) },
});

interface Context {
  user: { id: string; roles: string[] } | null;
}

const guard = graphqlGuard({ actor: async (context: Context) => context.user });

const create = guard(Note, { scope: "create" }, (_, args, context) => {
  true satisfies Same<typeof args.input, Creatable<typeof Note>>;
  true satisfies Same<typeof context, Context>;
  return args.input.body;
});

guard(Note, { scope: "import", arg: "data" }, (_, args) => {
  true satisfies Same<typeof args.data, Creatable<typeof Note>>;
  // @ts-expect-error The value is under the name that arg gives.
  return args.input;
});

guard(Note, { scope: "create", arg: false }, (_, args) => args.body satisfies string);

guard(Note, { scope: "update", existing: (_, { id }: { id: string }) => ({ id }) }, (_, args) => {
  true satisfies Same<typeof args.id, string>;
  true satisfies Same<typeof args.input, Updatable<typeof Note>>;
});

const list = guard(
  Note,
  { scope: ["list", "read"], filter: "where" },
  (parent: { id: string }, args: { first: number }) => {
    // @ts-expect-error A read has no input.
    return [parent.id, args.first, args.input];
  },
);

const added = guard(
  Note,
  { scope: "read" },
  {
    async *subscribe() {
      yield { note: { id: "1" } };
    },
    resolve: (event) => event.note.id satisfies string,
  },
);

// @ts-expect-error The scope is misspelt.
guard(Note, { scope: "lsit" }, () => null);
// @ts-expect-error There is no scope.
guard(Note, {}, () => null);
// @ts-expect-error The option is misspelt.
guard(Note, { scope: "read", fitler: "where" }, () => null);
// @ts-expect-error An actor is an object.
graphqlGuard({ actor: () => "ada" });

// Wrapped resolvers suit both ways of making a schema.
new GraphQLObjectType<{ id: string }, Context>({
  name: "Root",
  fields: { list: { type: GraphQLString, resolve: list }, added: { type: GraphQLString, ...added } },
});
const schema = makeExecutableSchema<Context>({
  typeDefs: [toTypeDefs([Note]), toTypeDefs({ Memo: Note })],
  resolvers: { Mutation: { create }, Subscription: { added } },
});

guard.schema(schema, { types: { Note }, open: ["PageInfo"], denied: "error" }) satisfies GraphQLSchema;
// @ts-expect-error Only models guard types.
guard.schema(schema, { types: { Note: {} } });
// @ts-expect-error There are two ways to deny.
guard.schema(schema, { types: { Note }, denied: "throw" });
