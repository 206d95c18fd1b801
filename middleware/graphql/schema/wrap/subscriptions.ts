import { defaultFieldResolver, type GraphQLResolveInfo } from "graphql";
import { adopt, after } from "../../../../src/adapter/index.js";
import { forbidden } from "../../errors.js";
import { ResolvedEvent, resolveEvents } from "../../events.js";
import type { Resolver } from "../../types.js";
import { noteSchemaCall, rulesOn } from "../../wrapper/marks.js";
import type { Rule } from "../../wrapper/rule.js";
import { wrap } from "../../wrapper/wrap.js";
import type { DescribedField } from "../description.js";
import type { FieldResolvers } from "./copy.js";
import type { Reader } from "./reader.js";

/** A wrapper on one half of a subscription guards the other half too. */
function wrappedWith(rules: readonly Rule[], resolver: Resolver): Resolver {
  const own = rulesOn(resolver);
  return rules
    .filter((rule) => !own.includes(rule))
    .reduceRight((inner, rule) => wrap(rule, inner), resolver);
}

/** Both halves of a field of the subscription type. `guard` makes a resolver whose results are judged. */
export function guardSubscription(
  { field, members, rules, isLeaf, modelsBehind }: DescribedField,
  rootReader: (context: unknown, info: GraphQLResolveInfo) => Reader,
  guard: (resolver: Resolver) => Resolver,
): FieldResolvers {
  const resolve = field.resolve ?? defaultFieldResolver;
  const given = field.subscribe ?? defaultFieldResolver;
  const subscribe = rulesOn(given).length > 0 ? given : wrappedWith(rules, given);
  const resolveNow = guard(wrappedWith(rulesOn(subscribe), resolve));
  // With no rule to ask, it is refused to an actor who could never be sent an event.
  const models = members.map(({ definition }) => definition);
  const required = rules.length === 0 && models.every((model) => model !== undefined) ? models : [];

  return {
    subscribe(parent, args, context, info) {
      const reader = rootReader(context, info);
      return after(required[0] && reader.start(required[0]), () => {
        if (required.length > 0 && required.every((model) => reader.fields.isClosed(model)))
          throw forbidden(reader.reads.settings.messagesIn(context));
        const call = noteSchemaCall(info, {
          models: isLeaf ? undefined : modelsBehind,
          rules: [],
          isParentDelegated: false,
        });
        return after(adopt(subscribe(parent, args, context, info)), (stream) =>
          resolveEvents(stream, guard(wrappedWith(call.rules, resolve)), [parent, args, context, info]),
        );
      });
    },
    resolve: (parent, args, context, info) =>
      parent instanceof ResolvedEvent ? parent.replay(info) : resolveNow(parent, args, context, info),
  };
}
