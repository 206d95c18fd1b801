// What is remembered is keyed by objects that graphql makes for one execution. A context will not do: it
// may be no object, or last as long as a socket or the server.
import { type GraphQLResolveInfo, OperationTypeNode } from "graphql";

type Find<Value> = (context: unknown, info: GraphQLResolveInfo) => Value;

function rootFieldOf({ path }: GraphQLResolveInfo): object {
  while (path.prev) path = path.prev;
  return path;
}

/** One value for a whole operation of these types, and else for each root field. No other context ever gets it. */
function oncePer<Value>(types: readonly OperationTypeNode[], make: Find<Value>): Find<Value> {
  const known = new WeakMap<object, { context: unknown; value: Value }>();
  return (context, info) => {
    const key = types.includes(info.operation.operation) ? info.variableValues : rootFieldOf(info);
    let entry = known.get(key);
    if (!entry || entry.context !== context)
      known.set(key, (entry = { context, value: make(context, info) }));
    return entry.value;
  };
}

/** Remembers a value for one query or mutation, or for one event of a subscription. */
export function oncePerOperation<Value>(make: Find<Value>): Find<Value> {
  return oncePer([OperationTypeNode.QUERY, OperationTypeNode.MUTATION], make);
}

/** Remembers a value for as long as records are taken not to change: a query, one field of a mutation, or one event. */
export function onceBetweenWrites<Value>(make: Find<Value>): Find<Value> {
  return oncePer([OperationTypeNode.QUERY], make);
}
