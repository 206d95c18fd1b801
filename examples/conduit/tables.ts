import { relations } from "drizzle-orm";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";

export const users = sqliteTable("users", {
  id: text().primaryKey(),
  email: text().notNull().unique(),
  username: text().notNull().unique(),
  passwordHash: text().notNull(),
  bio: text(),
  image: text(),
});

const authored = {
  id: integer().primaryKey(),
  authorId: text().notNull(),
  createdAt: integer({ mode: "timestamp_ms" }).notNull(),
  updatedAt: integer({ mode: "timestamp_ms" }).notNull(),
};

export const articles = sqliteTable("articles", {
  ...authored,
  slug: text().notNull().unique(),
  title: text().notNull(),
  description: text().notNull(),
  body: text().notNull(),
  tagList: text({ mode: "json" }).notNull(),
});

export const comments = sqliteTable("comments", {
  ...authored,
  articleId: integer().notNull(),
  body: text().notNull(),
});
export const follows = sqliteTable("follows", { userId: text().notNull(), authorId: text().notNull() });
export const favorites = sqliteTable("favorites", {
  userId: text().notNull(),
  articleId: integer().notNull(),
});

export const userRelations = relations(users, ({ many }) => ({ followers: many(follows) }));
export const followRelations = relations(follows, ({ one }) => ({
  author: one(users, { fields: [follows.authorId], references: [users.id] }),
}));
export const articleRelations = relations(articles, ({ one, many }) => ({
  author: one(users, { fields: [articles.authorId], references: [users.id] }),
  favorites: many(favorites),
}));
export const favoriteRelations = relations(favorites, ({ one }) => ({
  article: one(articles, { fields: [favorites.articleId], references: [articles.id] }),
}));
export const commentRelations = relations(comments, ({ one }) => ({
  author: one(users, { fields: [comments.authorId], references: [users.id] }),
}));
