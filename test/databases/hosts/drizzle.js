import { and, eq, or, relations, sql } from "drizzle-orm";
import * as mysql from "drizzle-orm/mysql-core";
import * as pg from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";
import { drizzleStore, drizzleWhere } from "fieldgate/drizzle";
import { openSql } from "./sql.js";

const TYPES = {
  sqlite: {
    table: sqlite.sqliteTable,
    id: () => sqlite.integer().primaryKey(),
    text: sqlite.text,
    integer: sqlite.integer,
    kind: () => sqlite.text({ enum: ["note", "task"] }),
    uuid: sqlite.text,
    big: sqlite.integer,
    decimal: sqlite.numeric,
    float: sqlite.real,
    boolean: () => sqlite.integer({ mode: "boolean" }),
    moment: () => sqlite.integer({ mode: "timestamp_ms" }),
    day: sqlite.text,
    json: () => sqlite.text({ mode: "json" }),
    tags: () => sqlite.text({ mode: "json" }),
  },
  postgres: {
    table: pg.pgTable,
    id: () => pg.integer().primaryKey().generatedByDefaultAsIdentity(),
    text: pg.text,
    integer: pg.integer,
    kind: pg.pgEnum("Kind", ["note", "task"]),
    uuid: pg.uuid,
    big: () => pg.bigint({ mode: "bigint" }),
    decimal: () => pg.numeric({ precision: 10, scale: 2 }),
    float: pg.doublePrecision,
    boolean: pg.boolean,
    moment: pg.timestamp,
    day: pg.date,
    json: pg.jsonb,
    tags: () => pg.text().array(),
  },
  mysql: {
    table: mysql.mysqlTable,
    id: () => mysql.int().primaryKey().autoincrement(),
    text: (name = "") => mysql.varchar(name, { length: 80 }),
    integer: mysql.int,
    kind: () => mysql.mysqlEnum(["note", "task"]),
    uuid: () => mysql.char({ length: 36 }),
    big: () => mysql.bigint({ mode: "bigint" }),
    decimal: () => mysql.decimal({ precision: 10, scale: 2 }),
    float: mysql.double,
    boolean: mysql.boolean,
    moment: () => mysql.datetime({ fsp: 6 }),
    day: mysql.date,
    json: mysql.json,
    tags: mysql.json,
  },
};

function schemaFor(dialect) {
  const { table, id, text, integer, kind, uuid, big, decimal, float, boolean, moment, day, json, tags } =
    TYPES[dialect];
  const projects = table("projects", {
    id: integer().primaryKey(),
    orgId: text("org_id"),
    name: text(),
    archivedAt: moment(),
  });
  const things = table("things", {
    id: id(),
    slug: text(),
    title: text(),
    ownerId: text(),
    status: text(),
    kind: kind(),
    uid: uuid(),
    level: integer(),
    big: big(),
    price: decimal(),
    ratio: float(),
    flag: boolean(),
    at: moment(),
    day: day(),
    meta: json(),
    tags: tags(),
    deletedAt: moment(),
    projectId: integer(),
    parentId: integer(),
  });
  const members = table("members", {
    id: integer().primaryKey(),
    userId: text(),
    role: text(),
    thingId: integer().notNull(),
    projectId: integer(),
  });
  const to = (one, target, key) => one(target, { fields: [key], references: [target.id] });
  return {
    projects,
    things,
    members,
    ofThings: relations(things, ({ one, many }) => ({
      project: to(one, projects, things.projectId),
      parent: to(one, things, things.parentId),
      members: many(members),
    })),
    ofMembers: relations(members, ({ one }) => ({
      thing: to(one, things, members.thingId),
      project: to(one, projects, members.projectId),
    })),
  };
}

export function drizzleHost(database, dialect, server) {
  const driver = { sqlite: "libsql", mysql: "mysql2", postgres: server ? "node-postgres" : "pglite" }[
    dialect
  ];
  async function open(address) {
    const raw = await openSql({ dialect, server, address });
    const schema = schemaFor(dialect);
    const { things, projects, members } = schema;
    const connect = async () =>
      (await import(/* @vite-ignore */ `drizzle-orm/${driver}`)).drizzle(raw.client, {
        schema,
        mode: "default",
      });
    const db = await connect();
    const ids = async (where) =>
      (await db.select({ id: things.id }).from(things).where(where)).map(({ id }) => id);
    // mysql2 would write the day that a `Date` is in this machine's time zone.
    const asStored = (thing) =>
      dialect === "mysql" && thing.day ? { ...thing, day: sql`${thing.day}` } : thing;
    return {
      address: raw.address,
      raw,
      db,
      connect,
      schema,
      close: raw.close,
      async fill(data) {
        await raw.clear();
        for (const [table, rows = []] of [
          [projects, data.projects],
          [things, data.things?.map(asStored)],
          [members, data.members],
        ])
          if (rows.length > 0) await db.insert(table).values(rows);
      },
      rows: () => db.select().from(things).orderBy(things.id),
      set: (id, value) => db.update(things).set(value).where(eq(things.id, id)),
      /** Each thing with all that it links to. */
      async records() {
        const [all, theirProjects, theirMembers] = await Promise.all(
          [things, projects, members].map((table) => db.select().from(table)),
        );
        const linked = (row) => ({
          ...row,
          project: theirProjects.find(({ id }) => id === row.projectId) ?? null,
        });
        return all.map((row) => ({
          ...linked(row),
          parent: all.find(({ id }) => id === row.parentId) ?? null,
          members: theirMembers.filter(({ thingId }) => thingId === row.id).map(linked),
        }));
      },
      where: (interaction, options) => drizzleWhere(interaction, things, { db, ...options }),
      ids,
      native: {
        is: (key, value) => eq(things[key], value),
        and,
        or,
        empty: [or(), sql``, eq(things.ownerId, undefined)],
      },
      store: ({ load, ...options } = {}) =>
        drizzleStore(db, things, { ...options, ...(load && { with: load.drizzle }) }),
    };
  }
  return { name: `Drizzle on ${database}`, orm: "drizzle", dialect, isServer: !!server, open };
}
