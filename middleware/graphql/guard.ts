import type { GraphQLSchema } from "graphql";
import type { Context as HookContext } from "../../src/adapter/index.js";
import { guardSchema } from "./schema/guard-schema.js";
import { settingsOf } from "./settings.js";
import type { GraphqlGuard, GraphqlGuardOptions, SchemaOptions } from "./types.js";

import { ruleOf } from "./wrapper/rule.js";
import { fieldRule, type Resolvers, wrapResolvers } from "./wrapper/wrap.js";

/**
 * Makes the guard of a GraphQL server: a wrapper for resolvers, with `schema` for a whole schema. Hooks
 * are given the GraphQL context as theirs.
 *
 * @example
 * const guard = graphqlGuard({ actor: (context: Context) => context.user });
 * const createUser = guard(User, { scope: "create" }, (_, { input }) => users.insert(input));
 * const guarded = guard.schema(schema, { types: { User }, strict: true });
 */
export function graphqlGuard<Context extends HookContext = HookContext>(
  options: GraphqlGuardOptions<Context>,
): GraphqlGuard<Context> {
  const settings = settingsOf({ ...options } as GraphqlGuardOptions);
  // By their count, so that a resolver which is undefined by mistake does not make a rule.
  const guard = (model: unknown, given: unknown, ...resolvers: [] | [Resolvers]): unknown => {
    const rule = ruleOf(settings, model, given, resolvers);
    return resolvers.length === 0 ? fieldRule(rule) : wrapResolvers(rule, resolvers[0]);
  };
  const schema = (source: GraphQLSchema, given: SchemaOptions): GraphQLSchema =>
    guardSchema(settings, source, given);
  return Object.assign(guard, { schema }) as unknown as GraphqlGuard<Context>;
}
