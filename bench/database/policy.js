// The rule that every contender follows: the posts of the actor's tenant that are published, or are the actor's own.
import { allow, choice, date, matches, model, number, only, ownedBy, string } from "./fieldgate.js";

export const Post = model({
  name: "Post",
  relations: {
    tenant: ownedBy("orgId", "orgId"),
    author: ownedBy("authorId"),
    live: matches({ status: "live", publishAt: { lte: ({ context }) => context.now } }),
  },
  policies: [only("tenant"), only(["live", "author"], "read"), allow("authenticated", "read")],
  blueprints: {
    id: number(),
    orgId: string(),
    authorId: string(),
    status: choice(["draft", "live"]),
    title: string(),
    summary: string(),
    publishAt: date(),
    createdAt: date(),
  },
});

/** A new interaction each time, as a guard makes one for each request. */
export const reading = (actor) => Post.interact({ actor, scope: "read", context: { now: new Date() } });

export const PAGE_SIZE = 50;

/** The page as a store is asked for it. The store adds the id as the last key. */
export const PAGE = { sort: [{ path: ["createdAt"], direction: "desc" }], limit: PAGE_SIZE };
