import { and, count, desc, eq, inArray, type SQL, sql } from "drizzle-orm";
import { type Request, Router } from "express";
import { collection, number, string } from "fieldgate";
import { drizzleStore, type ReadyStoreCall, type ReadyStoreQuery } from "fieldgate/drizzle";
import { db, withFollowers } from "../database.js";
import { guardFor } from "../guard.js";
import { Article, Page, Search } from "../models.js";
import { articles, favorites, follows, users } from "../tables.js";

const guard = guardFor("article");
const store = drizzleStore(db, articles, {
  model: Article,
  id: "slug",
  with: { author: withFollowers, favorites: true },
});
export const existing = (req: Request) => store.find(req.params.slug);
const one = { article: Article };
const many = { articles: [Article], articlesCount: number() };

const named = (username: string) =>
  db.select({ id: users.id }).from(users).where(eq(users.username, username));
const followedBy = (id: string) =>
  db.select({ id: follows.authorId }).from(follows).where(eq(follows.userId, id));
const favoritesOf = (username: string) =>
  db
    .select({ id: favorites.articleId })
    .from(favorites)
    .where(inArray(favorites.userId, named(username)));

async function newestFirst(query: ReadyStoreQuery<SQL>, call: ReadyStoreCall) {
  return {
    articles: await store.list({ ...query, sort: [{ path: ["id"], direction: "desc" }] }, call),
    articlesCount: await store.count(query, call),
  };
}

export const router = Router();

router.get(
  "/articles",
  guard(Article, { scope: "list", query: Search, response: many }, (call) => {
    const { tag, author, favorited, limit, offset } = call.query;
    const where = and(
      author ? inArray(articles.authorId, named(author)) : undefined,
      favorited ? inArray(articles.id, favoritesOf(favorited)) : undefined,
    );
    return newestFirst(
      { where, filter: tag ? [{ path: ["tagList"], op: "eq", value: tag }] : [], limit, offset },
      call,
    );
  }),
);

router.get(
  "/articles/feed",
  guard(Article, { signedIn: true, scope: "list", query: Page, response: many }, (call) =>
    newestFirst({ ...call.query, where: inArray(articles.authorId, followedBy(call.actor.id)) }, call),
  ),
);

router.post(
  "/articles",
  guard(Article, { signedIn: true, body: one, response: one }, async (call) => ({
    article: await store.insert(call.body.article, call),
  })),
);

router.get(
  "/articles/:slug",
  guard(Article, { existing, response: one }, ({ existing }) => ({ article: existing })),
);

router.put(
  "/articles/:slug",
  guard(Article, { signedIn: true, existing, body: one, response: one }, async (call) => ({
    article: await store.update(call.existing.slug, call.body.article, call),
  })),
);

router.delete(
  "/articles/:slug",
  guard(Article, { signedIn: true, existing }, (call) => store.remove(call.existing.slug, call)),
);

router.post(
  "/articles/:slug/favorite",
  guard(
    Article,
    { signedIn: true, scope: "favorite", existing, response: one },
    async ({ actor, existing }) => {
      await db.insert(favorites).values({ articleId: existing.id, userId: actor.id }).onConflictDoNothing();
      return { article: await store.find(existing.slug) };
    },
  ),
);

router.delete(
  "/articles/:slug/favorite",
  guard(
    Article,
    { signedIn: true, scope: "favorite", existing, response: one },
    async ({ actor, existing }) => {
      await db
        .delete(favorites)
        .where(and(eq(favorites.articleId, existing.id), eq(favorites.userId, actor.id)));
      return { article: await store.find(existing.slug) };
    },
  ),
);

router.get(
  "/tags",
  guard(Article, { response: { tags: collection(string()) } }, async () => {
    const tag = sql`value`.mapWith(String);
    const rows = await db
      .select({ tag })
      .from(sql`${articles}, json_each(${articles.tagList})`)
      .groupBy(tag)
      .orderBy(desc(count()), tag);
    return { tags: rows.map((row) => row.tag) };
  }),
);
