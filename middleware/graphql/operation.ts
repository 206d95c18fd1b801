// What is remembered is keyed by objects that graphql makes for one execution. A context will not do: it
// may be no object, or last as long as a socket or the server.
import { type GraphQLResolveInfo, OperationTypeNode } from "graphql";
import { type ActorInput, adopt, after, type Eventually } from "../../src/adapter/index.js";
import type { GraphqlGuardOptions } from "./types.js";

/** The options of `graphqlGuard`, ready for use. */
export interface Setup extends Pick<GraphqlGuardOptions, "unauthorized"> {
  readonly actorIn: (context: unknown, info: GraphQLResolveInfo) => Eventually<ActorInput>;
}

/** Stands for one root field, in one execution or event. */
function rootOf({ path }: GraphQLResolveInfo): object {
  while (path.prev) path = path.prev;
  return path;
}

/** Stands for as long as the actor is taken to be the same: an operation, or one event of a subscription. */
function actorSpan(info: GraphQLResolveInfo): object {
  return info.operation.operation === OperationTypeNode.SUBSCRIPTION ? rootOf(info) : info.variableValues;
}

/** Stands for as long as records are taken not to change: a query, one mutation, or one event. */
export function recordSpan(info: GraphQLResolveInfo): object {
  return info.operation.operation === OperationTypeNode.QUERY ? info.variableValues : rootOf(info);
}

/** Remembers one value for each span. It is never given to another context, whatever an executor reuses. */
export function oncePer<Value>(
  spanOf: (info: GraphQLResolveInfo) => object,
  make: (context: unknown, info: GraphQLResolveInfo) => Value,
): (context: unknown, info: GraphQLResolveInfo) => Value {
  const known = new WeakMap<object, { context: unknown; value: Value }>();
  return (context, info) => {
    const span = spanOf(info);
    let entry = known.get(span);
    if (!entry || entry.context !== context)
      known.set(span, (entry = { context, value: make(context, info) }));
    return entry.value;
  };
}

export function setupOf({ actor, unauthorized }: GraphqlGuardOptions): Setup {
  const asked = oncePer(actorSpan, (context) => {
    const answer = { actor: adopt<ActorInput>(actor(context)) };
    // Once it has arrived, later fields need not wait a turn for it.
    void after(answer.actor, (found: ActorInput) => void (answer.actor = found));
    return answer;
  });
  return { unauthorized, actorIn: (context, info) => asked(context, info).actor };
}
