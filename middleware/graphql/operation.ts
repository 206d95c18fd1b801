// What is remembered is keyed by objects that graphql makes for one execution. A context will not do: it
// may be no object, or last as long as a socket or the server.
import { type GraphQLResolveInfo, OperationTypeNode } from "graphql";

type Find<Value> = (context: unknown, info: GraphQLResolveInfo) => Value;

function rootFieldOf({ path }: GraphQLResolveInfo): object {
  while (path.prev) path = path.prev;
  return path;
}

/** A value is never given to another context, whatever an executor reuses. */
function oncePer<Value>(keyOf: (info: GraphQLResolveInfo) => object, make: Find<Value>): Find<Value> {
  const known = new WeakMap<object, { context: unknown; value: Value }>();
  return (context, info) => {
    const key = keyOf(info);
    let entry = known.get(key);
    if (!entry || entry.context !== context)
      known.set(key, (entry = { context, value: make(context, info) }));
    return entry.value;
  };
}

/** Remembers a value for one query or mutation, or for one event of a subscription. */
export function oncePerOperation<Value>(make: Find<Value>): Find<Value> {
  const { SUBSCRIPTION } = OperationTypeNode;
  return oncePer(
    (info) => (info.operation.operation === SUBSCRIPTION ? rootFieldOf(info) : info.variableValues),
    make,
  );
}

/** Remembers a value for as long as records are taken not to change: a query, one field of a mutation, or one event. */
export function onceBetweenWrites<Value>(make: Find<Value>): Find<Value> {
  const { QUERY } = OperationTypeNode;
  return oncePer(
    (info) => (info.operation.operation === QUERY ? info.variableValues : rootFieldOf(info)),
    make,
  );
}
