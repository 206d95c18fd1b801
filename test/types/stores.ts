import { eq, or } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import express from "express";
import { allow, InputError, matches, model, number, ownedBy, string } from "fieldgate";
import { drizzleStore, drizzleWhere } from "fieldgate/drizzle";
import {
  expressGuard,
  type ListCondition,
  type ListQuery,
  type Problem,
  type Store,
} from "fieldgate/express";
import { applyChanges, mongooseStore, mongooseWhere } from "fieldgate/mongoose";
import { sqlWhere, type Where, whereOf } from "fieldgate/where";
import mongoose from "mongoose";
import type { Holds, Same } from "./expect.js";

const Post = model({
  name: "Post",
  relations: {
    author: ownedBy("authorId"),
    live: matches({ status: "live", deletedAt: null, at: { lte: () => new Date() } }),
    member: matches({ members: { some: { userId: ({ actor }) => actor?.id, role: { in: ["owner"] } } } }),
  },
  policies: [allow(["author", "live", "member"])],
  blueprints: { id: number(), title: string() },
});
// @ts-expect-error `like` is no operator
matches({ title: { like: "a" } });
// @ts-expect-error a list needs `in`
matches({ title: ["a"] });

const guard = expressGuard({
  actor: (): { id: number } | null => null,
  onProblem: (problem: Problem<number>) => problem.status === 409,
});
const reading = Post.interact({ actor: null, scope: "read" });
export const where: Where = whereOf(reading, "title");
// @ts-expect-error a dialect is needed
sqlWhere(reading, {});

// Drizzle
const posts = sqliteTable("posts", { id: integer().primaryKey(), title: text(), deletedAt: text() });
const db = drizzle(":memory:");
const store = drizzleStore(db, posts, {
  softDelete: "deletedAt",
  relations: { author: ({ actor }) => !!actor && or(eq(posts.id, 1)) },
});
// @ts-expect-error no such column
drizzleStore(db, posts, { id: "slug" });
export type Found = Holds<
  Same<Awaited<ReturnType<typeof store.find>>, typeof posts.$inferSelect | undefined>
>;
void db
  .select()
  .from(posts)
  .where(drizzleWhere(reading, posts, { db }));
void db.transaction(async (tx) => drizzleStore(tx, posts));
guard.resource(Post, store, {
  total: true,
  transaction: (work) => db.transaction((tx) => work(drizzleStore(tx, posts))),
});
guard.resource(Post, {
  ...store,
  list: (query, call) => store.list({ ...query, where: eq(posts.id, call.actor?.id ?? 0) }, call),
  async insert(value, call) {
    if (value.title === "") throw new InputError({ title: "is blank" });
    await (await store.connection()).insert(posts).values({});
    return store.insert(value, call);
  },
});
express().get("/", guard(Post, { list: { operators: ["contains"] } }), async (req, res) =>
  res.json(await store.list(req.fieldgate.list, req.fieldgate)),
);

// Mongoose
const PostDocument = mongoose.model("Post", new mongoose.Schema({ title: String }));
guard.resource(Post, mongooseStore(PostDocument, { populate: "author" }));
void PostDocument.find(mongooseWhere(reading, PostDocument));
void PostDocument.aggregate([{ $match: mongooseWhere(reading, PostDocument) }]);
void mongooseStore(PostDocument)
  .find("1")
  .then((post) => post?.title?.length);
void applyChanges(new PostDocument(), Post.interact({ actor: null, scope: "update" }).collide({})).save();

// A store of one's own is given just the operators that it names.
export type Usual = Holds<Same<ListCondition["op"], "eq" | "ne" | "gt" | "gte" | "lt" | "lte" | "in">>;
declare const own: Omit<Store<typeof Post>, "count">;
guard.resource(Post, { ...own, list: (query: ListQuery, { interaction }) => (whereOf(interaction), []) });
guard.resource(Post, {
  ...own,
  operators: ["null"],
  list({ filter }) {
    true satisfies Same<(typeof filter)[number]["op"], ListCondition["op"] | "null">;
    return [];
  },
});
// @ts-expect-error its list does not take the operator
guard.resource(Post, { ...own, operators: ["contains"] });

// A member that only shares a name is no mistake.
const counting = { ...own, count: 0 };
guard.resource(Post, counting);
// @ts-expect-error but it gives no total
guard.resource(Post, counting, { total: true });
