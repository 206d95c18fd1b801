import { relations } from "drizzle-orm";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Stored } from "fieldgate";
import type { User } from "./server-model.js";

type StoredUser = Stored<typeof User>;

export const users = sqliteTable("users", {
  id: text().primaryKey(),
  name: text().notNull(),
  team: text().$type<StoredUser["team"]>(),
  email: text().notNull().unique(),
  phone: text(),
  passwordHash: text(),
  plan: text().$type<StoredUser["plan"]>().notNull(),
  desk: integer(),
  awayUntil: integer({ mode: "timestamp_ms" }),
  listed: integer({ mode: "boolean" }).notNull(),
  address: text({ mode: "json" }).$type<StoredUser["address"]>(),
  devices: text({ mode: "json" }).$type<StoredUser["devices"]>().notNull(),
  managerId: text(),
  joinedAt: integer({ mode: "timestamp_ms" }).notNull(),
});

export const userRelations = relations(users, ({ one }) => ({
  manager: one(users, { fields: [users.managerId], references: [users.id] }),
}));

/** A larger app would keep migrations, with drizzle-kit. */
export const CREATE_USERS = `
  create table if not exists users (
    id text primary key,
    name text not null,
    team text,
    email text not null unique,
    phone text,
    passwordHash text,
    plan text not null,
    desk integer,
    awayUntil integer,
    listed integer not null,
    address text,
    devices text not null,
    managerId text references users (id) on delete set null,
    joinedAt integer not null
  )`;
