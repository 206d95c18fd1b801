import type { GraphQLResolveInfo } from "graphql";
import { after, type Eventually } from "../../src/adapter/index.js";

/** What Apollo Server's cache control plugin adds to `info`. */
interface WithCacheControl {
  readonly cacheControl?: { readonly setCacheHint?: (hint: { scope: "PRIVATE" }) => void };
}

/** Tells Apollo that a result is one actor's. That is done last, since a later hint would replace this one. */
export function keptPrivate(result: Eventually<unknown>, info: GraphQLResolveInfo): Eventually<unknown> {
  const { cacheControl } = info as WithCacheControl;
  if (!cacheControl) return result;
  return after(result, (value) => {
    cacheControl.setCacheHint?.({ scope: "PRIVATE" });
    return value;
  });
}
