import type { GraphQLResolveInfo } from "graphql";
import { badResult, isRefusal } from "./errors.js";
import { isHidden } from "./results.js";
import { isAsyncIterable, mapStream } from "./streams.js";
import type { Resolver } from "./types.js";

/** An event whose field is already resolved. Only then is it known whether the subscriber may hear of it. */
export class Delivery {
  readonly #open: () => unknown;

  constructor(open: () => unknown) {
    this.#open = open;
  }

  /** What the field resolved to, or throws what it threw. */
  open(): unknown {
    return this.#open();
  }
}

/**
 * Resolves each event ahead of graphql, and skips those that are hidden or refused: even an empty event
 * would tell that something happened. `pack` makes the payload that graphql is given.
 */
export function deliveries(
  stream: unknown,
  resolve: Resolver,
  [, args, context, info]: Parameters<Resolver>,
  pack: (delivery: Delivery) => unknown = (delivery) => delivery,
): unknown {
  if (stream instanceof Error) throw stream;
  if (!isAsyncIterable(stream))
    throw badResult(`${info.parentType.name}.${info.fieldName}`, "of subscribe must be an async iterable");
  return mapStream(stream, async (payload) => {
    // With a path of its own, nothing that was learnt for an earlier event is used again.
    const eventInfo: GraphQLResolveInfo = { ...info, rootValue: payload, path: { ...info.path } };
    try {
      const result = await resolve(payload, args, context, eventInfo);
      return isHidden(result) ? undefined : pack(new Delivery(() => result));
    } catch (error) {
      if (isRefusal(error)) return undefined;
      return pack(
        new Delivery(() => {
          throw error;
        }),
      );
    }
  });
}
