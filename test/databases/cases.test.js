// Faults that other libraries have had in turning policies into queries, and the options of each target.
import {
  allow,
  collection,
  DefinitionError,
  deny,
  json,
  matches,
  model,
  number,
  ownedBy,
  string,
} from "fieldgate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { HOSTS } from "./hosts/index.js";

const DATA = {
  projects: [
    { id: 1, orgId: "shop1" },
    { id: 2, orgId: "shop2" },
  ],
  things: [
    { id: 1, ownerId: "ada", status: "draft", title: "ada@example.com", level: 7 },
    { id: 2, ownerId: "ben", status: "finance", title: "ben@example.com", level: 0 },
    { id: 3, ownerId: null, status: null, title: null, level: null },
    { id: 4, ownerId: "Ada", status: "Finance", title: "big@example.com", level: 1 },
  ],
  members: [
    { id: 1, thingId: 1, userId: "ada", projectId: 1 },
    { id: 2, thingId: 1, userId: "ada", projectId: 2 },
    { id: 3, thingId: 2, userId: "ada", projectId: 1 },
  ],
};

const thing = (relations, policies, blueprints) =>
  model({
    name: "Thing",
    roles: ["staff"],
    relations,
    policies,
    blueprints: { status: string(), ...blueprints },
  });

const Owned = thing({ owner: ownedBy("ownerId") }, [allow("owner")]);
const throughShop = (orgId) => matches({ members: { some: { "project.orgId": orgId } } });

describe.each(HOSTS)("$name", (host) => {
  let database;
  beforeAll(async () => {
    database = await host.open();
    await database.fill(DATA);
  });
  afterAll(() => database?.close());

  const whereFor = (Model, actor, options) =>
    database.where(Model.interact({ actor, scope: "read" }), options);
  const idsIn = async (where) => (await database.ids(where)).toSorted((a, b) => a - b);

  /** The rows that the database gives, which must be those that memory shows. */
  async function seen(Model, actor, options) {
    const shown = (await database.records()).filter((existing) =>
      Model.interact({ actor, scope: "read", existing }).can(options?.path),
    );
    const found = await idsIn(whereFor(Model, actor, options));
    expect(found).toStrictEqual(shown.map(({ id }) => Number(id)).toSorted((a, b) => a - b));
    return found;
  }

  test("a deny on a status leaves the row whose status is null", async () => {
    expect(
      await seen(thing({ draft: matches({ status: "draft" }) }, [allow("*"), deny("draft")]), null),
    ).toStrictEqual([2, 3, 4]);
  });

  test.each([null, {}, { id: null }, { id: "" }])(
    "the actor %j owns no row, not even one without an owner",
    async (actor) => {
      expect(await seen(Owned, actor)).toStrictEqual([]);
      expect(
        await seen(
          thing({ owner: matches({ ownerId: (asker) => asker.actor?.id }) }, [allow("owner")]),
          actor,
        ),
      ).toStrictEqual([]);
    },
  );

  test("where no rule applies there is no row, and where roles decide all, inside any and or or", async () => {
    const { and, or, is } = database.native;
    const ForStaff = thing({}, [allow("staff")]);
    const [none, every] = [null, { roles: ["staff"] }].map((actor) => () => whereFor(ForStaff, actor));
    const joined = [
      none(),
      and(none(), is("level", 7)),
      or(none(), is("level", 7)),
      every(),
      and(every(), is("level", 7)),
      or(every(), is("level", 7)),
    ];
    expect(await Promise.all(joined.map(idsIn))).toStrictEqual([
      [],
      [],
      [1],
      [1, 2, 3, 4],
      [1],
      [1, 2, 3, 4],
    ]);
  });

  test.each([[[]], [[null, ""]], [undefined]])("an actor whose list is %j gets no row", async (ids) => {
    expect(
      await seen(
        thing({ member: matches({ ownerId: { in: ({ actor }) => actor.ids } }) }, [allow("member")]),
        { ids },
      ),
    ).toStrictEqual([]);
  });

  test("a key that the schema lacks is an error that names the relation and the fix", () => {
    const Misspelt = thing({ owner: ownedBy("ownerID") }, [allow("owner")]);
    expect(() => whereFor(Misspelt, { id: "ada" })).toThrow(/relation "owner".*"ownerID".*Use "ownerId"/);
  });

  test("the result is a closed unit", async () => {
    const { and, is } = database.native;
    const Either = thing({ owner: ownedBy("ownerId"), zero: matches({ level: 0 }) }, [
      allow(["owner", "zero"]),
    ]);
    expect(await idsIn(and(whereFor(Either, { id: "ada" }), is("level", 0)))).toStrictEqual([2]);
  });

  test("text is compared exactly, whatever the collation or the setter", async () => {
    expect(await seen(thing({ dept: matches({ status: "finance" }) }, [allow("dept")]), null)).toStrictEqual([
      2,
    ]);
    expect(
      await seen(thing({ dept: matches({ status: "Finance" }) }, [allow("*"), deny("dept")]), null),
    ).toStrictEqual([1, 2, 3]);
    expect(await seen(Owned, { id: "ada" })).toStrictEqual([1]);
    expect(await seen(Owned, { id: "ada " })).toStrictEqual([]);
  });

  test.each([
    [7, [1]],
    ["7", [1]],
    ["07", []],
    ["7abc", []],
    ["abc", []],
    [2 ** 53, []],
    [7.5, []],
  ])("the id %j owns %j of a column of integers", async (id, ids) => {
    expect(await seen(thing({ owner: ownedBy("level") }, [allow("owner")]), { id })).toStrictEqual(ids);
  });

  test("an actor in two matching groups gets the row once", async () => {
    const Shared = thing({ member: matches({ members: { some: { userId: ({ actor }) => actor.id } } }) }, [
      allow("member"),
    ]);
    expect(await seen(Shared, { id: "ada" })).toStrictEqual([1, 2]);
  });

  test("allowed through one shop and denied through another is hidden", async () => {
    expect(
      await seen(
        thing({ first: throughShop("shop1"), second: throughShop("shop2") }, [
          allow("first"),
          deny("second"),
        ]),
        null,
      ),
    ).toStrictEqual([2]);
  });

  test("with path, a search on an email finds the actor's own row alone", async () => {
    const Person = thing({ owner: ownedBy("ownerId") }, [allow("*")], {
      email: string({ storedAs: "title", policies: [allow("owner")] }),
    });
    expect(await seen(Person, { id: "ben" })).toStrictEqual([1, 2, 3, 4]);
    expect(await seen(Person, { id: "ben" }, { path: "email" })).toStrictEqual([2]);
    expect(() => whereFor(Person, { id: "ben" }, { paht: "email" })).toThrow('"paht" is not an option');
  });

  test.skipIf(host.orm === "prisma")("a list of 40,000 values is no error", async () => {
    const ids = [...Array.from({ length: 40_000 }, (_, index) => `user${index}`), "ben"];
    expect(
      await seen(
        thing({ member: matches({ ownerId: { in: ({ actor }) => actor.ids } }) }, [allow("member")]),
        { ids },
      ),
    ).toStrictEqual([2]);
  });

  test.each([
    ["has on a scalar", { level: { has: 1 } }, "is not a list"],
    ["a path into a scalar", { "level.x": 1 }, 'leads through "level"'],
    ["a path into a list of records", { "members.userId": "ada" }, "{ some:"],
    ["an order on a boolean", { flag: { gt: 0 } }, "has no order"],
    ...(host.orm === "drizzle"
      ? []
      : [["an order on text", { title: { gt: 1 } }, "cannot read as a number"]]),
    ...(host.orm === "prisma" ? [["some in JSON", { "meta.items": { some: { k: 1 } } }, "is in JSON"]] : []),
  ])("%s cannot be translated", (_name, conditions, words) => {
    const where = () =>
      whereFor(
        thing({ odd: matches(conditions) }, [allow("odd")], { meta: json(), tags: collection(number()) }),
        null,
      );
    expect(where).toThrow(DefinitionError);
    expect(where).toThrow('the relation "odd"');
    expect(where).toThrow(words);
  });

  describe("a relation that is a plain function", () => {
    const isSeven = (row) => row.level === 7;
    const Allowed = thing({ seven: isSeven }, [allow(["seven", "staff"])]);
    const Denied = thing({ seven: isSeven }, [allow("*"), deny("seven")]);
    const native = (condition) => ({ relations: { seven: () => condition } });

    test("needs a native form, unless the actor's roles decide without it", async () => {
      expect(() => whereFor(Allowed, null)).toThrow(/"seven" is a plain function.*matches\(\).*relations/);
      expect(await seen(Allowed, { roles: ["staff"] })).toHaveLength(4);
      expect(await seen(Allowed, null, native(database.native.is("level", 7)))).toStrictEqual([1]);
      expect(await idsIn(whereFor(Allowed, null, native(true)))).toHaveLength(4);
      expect(await idsIn(whereFor(Allowed, null, native(false)))).toStrictEqual([]);
    });

    test("which must not be undefined or empty, at any depth", () => {
      for (const condition of [undefined, null, ...database.native.empty, { holds: undefined, fails: true }])
        expect(() => whereFor(Allowed, null, native(condition))).toThrow(/"seven".*undefined or empty/);
    });

    test("and is never negated", async () => {
      const { is, or } = database.native;
      expect(() => whereFor(Denied, null, native(is("level", 7)))).toThrow("Return { holds, fails }");
      expect(
        await idsIn(
          whereFor(
            Denied,
            null,
            native({ holds: is("level", 7), fails: or(is("level", 0), is("level", 1)) }),
          ),
        ),
      ).toStrictEqual([2, 4]);
    });
  });

  test.runIf(host.orm === "drizzle")("an index on a column of text is used", async () => {
    const { things } = database.schema;
    const { query } = database.raw;
    const plans = [];
    if (host.dialect === "postgres")
      await query(
        "alter database " +
          (await query("select current_database() as name"))[0].name +
          " set enable_seqscan = off",
      ).then(() => query("set enable_seqscan = off"));
    for (const id of ["ada", "Åsa 😀"]) {
      const { sql, params } = database.db.select().from(things).where(whereFor(Owned, { id })).toSQL();
      const rows = await query(`explain ${host.dialect === "sqlite" ? "query plan" : ""} ${sql}`, params);
      plans.push(JSON.stringify(rows.map((row) => (host.dialect === "mysql" ? row.key : row))));
    }
    expect(plans).toStrictEqual([
      expect.stringContaining("things_owner"),
      expect.stringContaining("things_owner"),
    ]);
  });
});
