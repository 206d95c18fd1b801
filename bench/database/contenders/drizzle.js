// Drizzle is the root's copy, the one that fieldgate itself imports.
import { and, asc, desc, eq, lte, or } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { integer, pgTable, text, timestamp } from "drizzle-orm/pg-core";
import { drizzleStore, drizzleWhere } from "../fieldgate.js";
import { PAGE, PAGE_SIZE, Post, reading } from "../policy.js";

const moment = () => timestamp({ withTimezone: true, precision: 3 }).notNull();

const posts = pgTable("posts", {
  id: integer().primaryKey(),
  orgId: text().notNull(),
  authorId: text().notNull(),
  status: text().notNull(),
  title: text().notNull(),
  summary: text().notNull(),
  publishAt: moment(),
  createdAt: moment(),
});

export const drizzleCondition = (actor) => drizzleWhere(reading(actor), posts);

const byHand = (actor) =>
  and(
    eq(posts.orgId, actor.orgId),
    or(and(eq(posts.status, "live"), lte(posts.publishAt, new Date())), eq(posts.authorId, actor.id)),
  );

export function drizzleContenders(pool) {
  const db = drizzle({ client: pool });
  const store = drizzleStore(db, posts, { model: Post });
  const page = (where) =>
    db.select().from(posts).where(where).orderBy(desc(posts.createdAt), asc(posts.id)).limit(PAGE_SIZE);
  return {
    "Drizzle by hand": (actor) => page(byHand(actor)),
    drizzleWhere: (actor) => page(drizzleCondition(actor)),
    drizzleStore: (actor) => store.list(PAGE, { interaction: reading(actor) }),
  };
}
