import type { GraphQLResolveInfo } from "graphql";
import { badResult, Refusal, unlessError, whereIn } from "./errors.js";
import { noteRespondent, respondentAt } from "./respondent.js";
import { isHidden } from "./results.js";
import { isAsyncIterable, mapStream } from "./streams.js";
import type { Call, Resolver } from "./types.js";

/** An event whose field is already resolved. Only then is it known whether the subscriber may hear of it. */
export class ResolvedEvent {
  readonly #info: GraphQLResolveInfo;
  readonly #outcome: { result: unknown } | { error: unknown };

  constructor(info: GraphQLResolveInfo, outcome: { result: unknown } | { error: unknown }) {
    this.#info = info;
    this.#outcome = outcome;
  }

  /** For graphql's own call of the field: what the field resolved to, or throws what it threw. */
  replay(info: GraphQLResolveInfo): unknown {
    if ("error" in this.#outcome) throw this.#outcome.error;
    noteRespondent(info, respondentAt(this.#info));
    return this.#outcome.result;
  }
}

/**
 * Resolves each event ahead of graphql, and skips those that are hidden or refused: even an empty event
 * would tell that something happened. `pack` makes the payload that graphql is given.
 */
export function resolveEvents(
  stream: unknown,
  resolve: Resolver,
  [, args, context, info]: Call,
  pack: (event: ResolvedEvent) => unknown = (event) => event,
): unknown {
  unlessError(stream);
  if (!isAsyncIterable(stream)) throw badResult(whereIn(info), "of subscribe must be an async iterable");
  const { prev, key, typename } = info.path;
  return mapStream(stream, async (payload) => {
    // With a path of its own, nothing that was learnt for an earlier event is used again.
    const eventInfo: GraphQLResolveInfo = { ...info, rootValue: payload, path: { prev, key, typename } };
    noteRespondent(eventInfo, respondentAt(info));
    try {
      const result = await resolve(payload, args, context, eventInfo);
      return isHidden(result) ? undefined : pack(new ResolvedEvent(eventInfo, { result }));
    } catch (error) {
      return error instanceof Refusal ? undefined : pack(new ResolvedEvent(eventInfo, { error }));
    }
  });
}
