import type { GraphQLSchema } from "graphql";
import { checked, checkOptionNames, type Context as HookContext } from "../../src/adapter/index.js";
import { type Setup, setupOf } from "./operation.js";
import { guardSchema } from "./schema/guard-schema.js";
import type { GraphqlGuard, GraphqlGuardOptions, SchemaOptions } from "./types.js";
import { type Resolvers, wrapResolvers } from "./wrapper/wrap.js";
import { wrappingOf } from "./wrapper/wrapping.js";

/**
 * Makes the guard of a GraphQL server: a wrapper for resolvers, with `schema` for a whole schema. Hooks
 * are given the GraphQL context as theirs.
 *
 * @example
 * const guard = graphqlGuard({ actor: (context: Context) => context.user });
 * const createUser = guard(User, { scope: "create" }, (_, { input }) => users.insert(input));
 * const guarded = guard.schema(schema, { types: { User } });
 */
export function graphqlGuard<Context extends HookContext = HookContext>(
  options: GraphqlGuardOptions<Context>,
): GraphqlGuard<Context> {
  const setup = checkedSetup({ ...options } as GraphqlGuardOptions);
  const guard = (model: unknown, given: unknown, resolvers: Resolvers): Resolvers =>
    wrapResolvers(wrappingOf(setup, model, given, resolvers), resolvers);
  const schema = (source: GraphQLSchema, given: SchemaOptions): GraphQLSchema =>
    guardSchema(setup, source, given);
  return Object.assign(guard, { schema }) as unknown as GraphqlGuard<Context>;
}

function checkedSetup(options: GraphqlGuardOptions): Setup {
  return checked((reportAt) => {
    const report = reportAt("graphqlGuard()");
    checkOptionNames(options, ["actor", "unauthorized"], report);
    if (typeof options.actor !== "function")
      report("actor is not a function", "Give it one, such as (context) => context.user");
    if (![undefined, "strip", "reject"].includes(options.unauthorized))
      report("unauthorized is not valid", 'Make it "strip" or "reject"');
    return setupOf(options);
  });
}
