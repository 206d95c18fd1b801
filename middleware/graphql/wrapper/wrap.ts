import {
  defaultFieldResolver,
  getNamedType,
  type GraphQLResolveInfo,
  isLeafType,
  OperationTypeNode,
} from "graphql";
import { adopt, after } from "../../../src/adapter/index.js";
import { DefinitionError } from "../../../src/index.js";
import { deliveries, Delivery } from "../events.js";
import { isAsyncIterable } from "../streams.js";
import type { Resolver } from "../types.js";
import { admit } from "./admit.js";
import type { AnyField } from "./fit.js";
import { announcedCall, type Call, marked, wrappingsOn } from "./marks.js";
import { checkFit, respond } from "./respond.js";
import type { Wrapping } from "./wrapping.js";

export type Resolvers = Resolver | { readonly subscribe: Resolver; readonly resolve?: Resolver | undefined };

const fieldOf = ({ parentType, fieldName }: GraphQLResolveInfo): AnyField =>
  parentType.getFields()[fieldName]!;
const whereIn = ({ parentType, fieldName }: GraphQLResolveInfo): string => `${parentType.name}.${fieldName}`;

/** Tells a guarded schema which wrapper its call has met. The schema judges the result, in that wrapper's scope. */
function join(call: Call, wrapping: Wrapping, info: GraphQLResolveInfo): void {
  const { response } = wrapping;
  if (response && !call.models.has(response)) {
    throw new DefinitionError({
      path: whereIn(info),
      cause: `its wrapper's response ${response.name} is not the model of its type`,
      fix: "Remove response, or give the field a type of that model",
    });
  }
  call.wrappings.push(wrapping);
}

/** The events of a `subscribe` that was wrapped alone. What its field's `resolve` returns is out of reach. */
function eventsWithoutResolve(wrapping: Wrapping, stream: unknown, given: Parameters<Resolver>): unknown {
  const info = given[3];
  const { resolve = defaultFieldResolver } = fieldOf(info);
  if (wrappingsOn(resolve).length > 0) return deliveries(stream, wrapEvents(wrapping, resolve), given);
  if (resolve !== defaultFieldResolver) {
    throw new DefinitionError({
      path: whereIn(info),
      cause: "its subscribe is wrapped, but its resolve is not",
      fix: "Wrap both: guard(Model, options, { subscribe, resolve })",
    });
  }
  return deliveries(stream, wrap(wrapping, resolve), given, (delivery) => ({
    [info.fieldName]: () => delivery.open(),
  }));
}

/** For a `resolve` with a wrapper of its own, which reads the result: the checks of `subscribe` still apply. */
function wrapEvents(wrapping: Wrapping, resolve: Resolver): Resolver {
  return (...given) =>
    after(wrapping.setup.actorIn(given[2], given[3]), (actor) =>
      after(admit(wrapping, actor, true, given), () => resolve(...given)),
    );
}

/** `resolve` is given where `resolver` is known to be a `subscribe`, and resolves its events. */
export function wrap(wrapping: Wrapping, resolver: Resolver, resolve?: Resolver): Resolver {
  const fitting = new WeakSet<AnyField>();
  const wrappings = [wrapping, ...wrappingsOn(resolver)];

  function guarded(this: unknown, ...given: Parameters<Resolver>): unknown {
    const [parent, , context, info] = given;
    if (parent instanceof Delivery) return parent.open();
    const call = announcedCall(info);
    if (call) join(call, wrapping, info);

    const field = fieldOf(info);
    const judgesResult = wrapping.response !== false && !isLeafType(getNamedType(field.type));
    if (!fitting.has(field)) checkFit(wrapping, field, whereIn(info), judgesResult && !call);
    fitting.add(field);

    // Hiding the result is refusal enough only where that is all the field does.
    const operation = info.path.prev ? OperationTypeNode.QUERY : info.operation.operation;
    const needsSight = !judgesResult || !!wrapping.response || operation !== OperationTypeNode.QUERY;
    return after(wrapping.setup.actorIn(context, info), (actor) =>
      after(admit(wrapping, actor, needsSight, given), (args) =>
        after(adopt(resolver.call(this, parent, args, context, info)), (result) => {
          if (call) return result;
          if (resolve) return deliveries(result, resolve, given);
          const subscribes =
            operation === OperationTypeNode.SUBSCRIPTION &&
            isAsyncIterable(result) &&
            wrappingsOn(field.resolve) !== wrappings;
          return subscribes
            ? eventsWithoutResolve(wrapping, result, given)
            : respond(wrapping, actor, result, context, info);
        }),
      ),
    );
  }
  return marked(guarded, wrappings);
}

export function wrapResolvers(wrapping: Wrapping, resolvers: Resolvers): Resolvers {
  if (typeof resolvers === "function") return wrap(wrapping, resolvers);
  const resolve = wrap(wrapping, resolvers.resolve ?? defaultFieldResolver);
  return { subscribe: wrap(wrapping, resolvers.subscribe, resolve), resolve };
}
