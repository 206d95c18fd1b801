import { eq } from "drizzle-orm";
import { type Request, Router } from "express";
import { drizzleStore } from "fieldgate/drizzle";
import { db, withFollowers } from "../database.js";
import { guardFor } from "../guard.js";
import { Article, Comment } from "../models.js";
import { comments } from "../tables.js";
import { existing } from "./articles.js";

const [onArticle, onComment] = [guardFor("article"), guardFor("comment")];
const store = drizzleStore(db, comments, { model: Comment, with: { author: withFollowers } });
const one = { comment: Comment };

/** The comment that a path names, if it is under that path's article. */
async function commentAt(req: Request) {
  const [article, comment] = [await existing(req), await store.find(req.params.id)];
  return comment?.articleId === article?.id ? comment : undefined;
}

export const router = Router();

router.get(
  "/articles/:slug/comments",
  onArticle(Article, { existing, response: { comments: [Comment] } }, async ({ existing }) => ({
    comments: await db.query.comments.findMany({
      where: eq(comments.articleId, existing.id),
      with: { author: withFollowers },
      orderBy: comments.id,
    }),
  })),
);

router.post(
  "/articles/:slug/comments",
  onArticle(
    Article,
    { signedIn: true, scope: "read", existing, body: one, response: one, status: 201 },
    async (call) => ({
      comment: await store.insert({ ...call.body.comment, articleId: call.existing.id }, call),
    }),
  ),
);

router.delete(
  "/articles/:slug/comments/:id",
  onArticle(Article, { signedIn: true, scope: "read", existing }),
  onComment(Comment, { existing: commentAt }, (call) => store.remove(call.existing.id, call)),
);
