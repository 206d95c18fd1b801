// `whereOf`, and the options of `sqlWhere`. What their conditions select is in test/databases.
import { createClient } from "@libsql/client";
import {
  allow,
  collection,
  container,
  deny,
  keepLast,
  mask,
  matches,
  model,
  number,
  only,
  ownedBy,
  ref,
  string,
} from "fieldgate";
import { sqlWhere, whereOf } from "fieldgate/where";
import { describe, expect, test } from "vitest";

const Post = model({
  name: "Post",
  roles: ["editor", "support"],
  relations: {
    author: ownedBy("authorId"),
    live: matches({ status: "live" }),
    sameOrg: ownedBy("orgId", "orgId"),
    friend: () => true,
  },
  policies: [
    only(["sameOrg", "editor"]),
    only(["live", "author", "editor"], "read"),
    allow("*", "read"),
    allow(["author", "editor"]),
  ],
  blueprints: {
    authorId: number(),
    orgId: string(),
    status: string(),
    email: string({ policies: [allow("author"), mask("support", keepLast(2))] }),
    diary: string({ policies: [allow("friend", "read")] }),
    token: string({ policies: [allow("author", "update")] }),
    tags: collection(string()),
    slug: string({ get: (slug) => slug }),
    links: collection(container({ url: string() })),
    parent: ref(() => Post),
  },
});

const ada = { id: 7, orgId: "acme" };
const asking = (actor, scope = "read") => Post.interact({ actor, scope });
const author = { path: ["authorId"], op: "in", values: [7], idsOnly: true, relation: "author" };
const sameOrg = { path: ["orgId"], op: "in", values: ["acme"], idsOnly: true, relation: "sameOrg" };
const live = { path: ["status"], op: "in", values: ["live"], relation: "live" };

describe("whereOf", () => {
  test("is plain data that says each thing once, with the actor's values", () => {
    expect(whereOf(asking(ada))).toStrictEqual({ all: [sameOrg, { any: [live, author] }] });
    expect(whereOf(asking(ada, "delete"))).toStrictEqual({ all: [sameOrg, author] });
    expect(whereOf(asking({ orgId: "acme" }))).toStrictEqual({ all: [sameOrg, live] });
  });

  test("is true or false wherever roles alone decide", () => {
    expect([
      whereOf(asking({ roles: ["editor"] })),
      whereOf(asking(null)),
      whereOf(asking(null, "update")),
    ]).toStrictEqual([true, false, false]);
  });

  test("spells a deny without a not", () => {
    const Shown = model({
      name: "Shown",
      relations: { low: matches({ n: { lt: 3 } }) },
      policies: [allow("*"), deny("low")],
      blueprints: { n: number() },
    });
    expect(whereOf(Shown.interact({ actor: null, scope: "read" }))).toStrictEqual({
      any: [
        { path: ["n"], op: "null", relation: "low" },
        { path: ["n"], op: "gte", value: 3, relation: "low" },
      ],
    });
  });

  test("is the caller's to change", () => {
    whereOf(asking(ada)).all[0].path[0] = "other";
    expect(whereOf(asking(ada)).all[0]).toStrictEqual(sameOrg);
  });

  test("with a path gives the rows in which that field is open and unmasked", () => {
    expect(whereOf(asking(ada), "email")).toStrictEqual({ all: [sameOrg, author] });
    expect(whereOf(asking({ orgId: "acme", roles: ["support"] }), "email")).toBe(false);
    expect(whereOf(asking(ada), ["tags"])).toStrictEqual(whereOf(asking(ada)));
  });

  test.each(["slug", "links.url", "parent.status", "nope", ""])(
    "refuses the path %j, as canQuery would",
    (path) => {
      expect(() => whereOf(asking(ada), path)).toThrow("cannot be searched");
    },
  );

  test("refuses a search on what the actor writes and never reads", () => {
    expect(() => whereOf(asking(ada, "update"), "token")).toThrow('never reads "token"');
  });

  test("throws where it needs a plain function, in a create scope, and without an interaction", () => {
    expect(() => whereOf(asking(ada), "diary")).toThrow('the relation "friend" is a plain function');
    expect(whereOf(asking(null), "diary")).toBe(false);
    expect(() => whereOf(asking(ada, "create"))).toThrow("no stored rows");
    expect(() => whereOf(undefined)).toThrow("not an interaction");
  });
});

describe("sqlWhere", () => {
  const friend = (condition) => ({ path: "diary", relations: { friend: () => condition } });

  test("keeps every value out of the text, and numbers placeholders by their index", () => {
    const actor = { id: 7, orgId: "'; drop table posts; --" };
    const { text, values } = sqlWhere(asking(actor), {
      dialect: "postgres",
      table: 'app.po"sts',
      placeholder: (index) => `:p${index}`,
    });
    expect(text).not.toContain("drop");
    expect(text).toContain('"app"."po""sts"."orgId" as text) = :p0');
    expect(text.match(/:p\d+/g)).toStrictEqual(values.map((_, index) => `:p${index}`));
    expect(sqlWhere(asking(actor), { dialect: "postgres" }).text).toContain(`$${values.length}`);
  });

  test.each([
    { text: "id = ? or id = ? and '?' <> '$1' -- ?", values: [2, 3] },
    { text: "id = $2 or id = $1 or id = $2", values: [2, 3] },
    { text: "id > 1" },
  ])("joins the native form $text", async (condition) => {
    const client = createClient({ url: ":memory:" });
    await client.execute(
      "create table posts as select column1 id, column2 orgId, 'live' status, 1 authorId from (values (1, 'acme'), (2, 'acme'), (3, 'other'))",
    );
    const { text, values } = sqlWhere(asking(ada), { dialect: "sqlite", ...friend(condition) });
    const { rows } = await client.execute({ sql: `select id from posts where ${text}`, args: values });
    client.close();
    expect(rows.map(({ id }) => id)).toStrictEqual([2]);
  });

  test.each([
    { text: " " },
    { text: "id = ?", values: [undefined] },
    { text: "id = ?" },
    { text: "id = $2", values: [1] },
    {},
  ])("refuses the native form %j", (condition) => {
    expect(() => sqlWhere(asking(ada), { dialect: "sqlite", ...friend(condition) })).toThrow(
      'the relation "friend"',
    );
  });

  test.each([
    ["ownerId", "has no blueprint"],
    ["slug", "without get or set"],
    ["parent.authorId", "leads into another table"],
  ])("cannot tell the column of %s", (path, words) => {
    const interaction = Post.extend({ relations: { author: ownedBy(path) } }).interact({
      actor: ada,
      scope: "read",
    });
    expect(() => sqlWhere(interaction, { dialect: "mysql" })).toThrow(words);
  });

  test("needs a dialect", () => {
    expect(() => sqlWhere(asking(ada), { dialect: "oracle" })).toThrow("the dialect");
  });
});
