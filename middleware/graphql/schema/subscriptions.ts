import { defaultFieldResolver, getNamedType } from "graphql";
import { adopt, after } from "../../../src/adapter/index.js";
import { forbidden } from "../errors.js";
import { deliveries, Delivery } from "../events.js";
import type { Resolver } from "../types.js";
import type { AnyField } from "../wrapper/fit.js";
import { announceCall, wrappingsOn } from "../wrapper/marks.js";
import { wrap } from "../wrapper/wrap.js";
import type { Wrapping } from "../wrapper/wrapping.js";
import { membersOf, modelsBehind } from "./layout.js";
import type { Site } from "./objects.js";
import type { rootReaders } from "./reader.js";

/** A wrapper on one half of a subscription guards the other half too. */
function wrappedLike(wrappings: readonly Wrapping[], resolver: Resolver): Resolver {
  const own = wrappingsOn(resolver);
  return wrappings
    .filter((wrapping) => !own.includes(wrapping))
    .reduceRight((inner, wrapping) => wrap(wrapping, inner), resolver);
}

/** Both halves of a field of the subscription type. `guard` makes a resolver whose results are judged. */
export function guardSubscription(
  site: Site,
  field: AnyField,
  readerFor: ReturnType<typeof rootReaders>,
  guard: (resolver: Resolver) => Resolver,
): { subscribe: Resolver; resolve: Resolver } {
  const { resolve = defaultFieldResolver } = field;
  const given = field.subscribe ?? defaultFieldResolver;
  const subscribe = wrappingsOn(given).length > 0 ? given : wrappedLike(wrappingsOn(resolve), given);
  const models = modelsBehind(site, field.type);
  const members = membersOf(site, getNamedType(field.type)).map((member) => site.models.get(member));
  // With no wrapper to ask, it is refused to an actor who could never be sent an event.
  const required =
    wrappingsOn(subscribe).length === 0 && members.every((model) => model !== undefined) ? members : [];
  const resolveNow = guard(wrappedLike(wrappingsOn(subscribe), resolve));

  return {
    subscribe(parent, args, context, info) {
      const reader = readerFor(context, info);
      return after(required[0] && reader.start(required[0]), () => {
        if (required.length > 0 && required.every((model) => reader.fields.isClosed(model)))
          throw forbidden();
        const call = announceCall(info, models);
        return after(adopt(subscribe(parent, args, context, info)), (stream) =>
          deliveries(stream, guard(wrappedLike(call.wrappings, resolve)), [parent, args, context, info]),
        );
      });
    },
    resolve: (parent, ...rest) => (parent instanceof Delivery ? parent.open() : resolveNow(parent, ...rest)),
  };
}
