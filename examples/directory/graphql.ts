// The same model and store as the REST routes, at /graphql.
import { Router } from "express";
import type { ListQuery } from "fieldgate/express";
import { graphqlGuard, toTypeDefs } from "fieldgate/graphql";
import { getOperationAST, GraphQLError, OperationTypeNode } from "graphql";
import { createSchema, createYoga, type Plugin } from "graphql-yoga";
import { actorFor, type Person } from "./actors.js";
import { User } from "./server-model.js";
import type { Database } from "./store.js";

interface Context {
  readonly actor: Person | null;
  /** The model's checks ask it too. */
  readonly users: Database["users"];
}

interface ListArguments {
  readonly where?: Readonly<Record<string, string | null>> | null;
  readonly orderBy?: { readonly field: string; readonly direction: "asc" | "desc" } | null;
  readonly limit: number;
  readonly offset: number;
}

const OPERATIONS = /* GraphQL */ `
  "Each field that is given must be equal."
  input UserWhere {
    name: String
    team: UserTeam
    email: String
    plan: UserPlan
  }
  enum UserOrderField {
    name
    joinedAt
    desk
    email
  }
  enum Direction {
    asc
    desc
  }
  input UserOrder {
    field: UserOrderField!
    direction: Direction! = asc
  }
  type Query {
    users(where: UserWhere, orderBy: UserOrder, limit: Int! = 50, offset: Int! = 0): [User!]!
    user(id: ID!): User
    me: User
  }
  type Mutation {
    signUp(input: CreateUserInput!): User
    updateUser(id: ID!, input: UpdateUserInput!): User
    deleteUser(id: ID!): Boolean
  }
`;

/** The guard has checked that the actor may query each field that is named here. */
function listQueryOf({ where, orderBy, limit, offset }: ListArguments): ListQuery {
  const refuse = (message: string): never => {
    throw new GraphQLError(message, { extensions: { code: "BAD_USER_INPUT" } });
  };
  if (limit < 1 || limit > 1000 || offset < 0) refuse("limit must be 1 to 1000, and offset 0 or more");
  const filter = Object.entries(where ?? {}).map(([name, value]) => ({
    path: [name] as const,
    op: "eq" as const,
    value: value ?? refuse(`where.${name} must not be null`),
  }));
  return {
    filter,
    sort: orderBy ? [{ path: [orderBy.field], direction: orderBy.direction }] : [],
    limit,
    offset,
  };
}

const guard = graphqlGuard({ actor: (context: Context) => context.actor });
const existing = (_: unknown, { id }: { id: string }, { users }: Context) => users.find(id);

const resolvers = {
  Query: {
    users: guard(
      User,
      { scope: "read", filter: "where", sort: "orderBy" },
      (_, args: ListArguments, { users, actor }) => users.list(listQueryOf(args), { actor }),
    ),
    // These need no wrapper: the schema guards a User wherever it turns up.
    user: existing,
    me: (_: unknown, _args: unknown, { users, actor }: Context) => actor && users.find(actor.id),
  },
  Mutation: {
    signUp: guard(User, { scope: "create" }, (_, { input }, { users }) => users.insert(input)),
    updateUser: guard(User, { scope: "update", existing }, (_, { id, input }, { users }, _info, admitted) =>
      users.update(id, input, admitted),
    ),
    deleteUser: guard(User, { scope: "delete", existing }, async (_, { id }, { users }, _info, admitted) => {
      await users.remove(id, admitted);
      return true;
    }),
  },
  User: {
    // The store loads one manager. This finds those further up, from an id that the actor need not see.
    manager: (user: { manager?: unknown; managerId: string | null }, _: unknown, { users }: Context) =>
      user.manager ?? (user.managerId && users.find(user.managerId)),
  },
};

const schema = guard.schema(
  createSchema<Context>({ typeDefs: [toTypeDefs({ User }), OPERATIONS], resolvers }),
  { types: { User }, strict: true },
);

/** A mutation loads, checks and writes in one transaction, so that no update is lost. */
function useTransactions({ transaction }: Database): Plugin<Context> {
  return {
    onExecute({ args, executeFn, setExecuteFn }) {
      if (getOperationAST(args.document, args.operationName)?.operation !== OperationTypeNode.MUTATION)
        return;
      setExecuteFn((given) => transaction(async () => executeFn(given)));
    },
  };
}

export function graphqlRouter(database: Database): Router {
  const yoga = createYoga<{}, Context>({
    schema,
    context: ({ request }) => ({
      actor: actorFor(request.headers.get("Authorization")),
      users: database.users,
    }),
    plugins: [useTransactions(database)],
    cors: false,
    graphiql: false,
  });
  return Router().all("/graphql", (req, res) => yoga(req, res.set("Cache-Control", "private")));
}
