import { EntitySchema, MikroORM } from "@mikro-orm/libsql";
import {
  choice,
  collection,
  container,
  json,
  matches,
  number,
  ownedBy,
  poly,
  ref,
  reserve,
  string,
} from "fieldgate";
import { afterAll, afterEach, describe, expect, test } from "vitest";
import { modelOf, outcome } from "../core/helpers.js";
import { answerOf, closed, reading, readOf, updateOf, updating } from "./support.js";

const id = { type: "number", primary: true };
const text = { type: "string", nullable: true };
const entity = (name, properties) => new EntitySchema({ name, properties });
const entities = [
  entity("Author", {
    id,
    name: text,
    kind: text,
    bannedAt: text,
    bio: { ...text, lazy: true, ref: true },
    settings: { type: "json", nullable: true, lazy: true },
    books: { kind: "1:m", entity: "Book", mappedBy: "author" },
  }),
  entity("Book", {
    id,
    title: text,
    note: text,
    author: { kind: "m:1", entity: "Author", ref: true },
    shop: { kind: "m:1", entity: "Shop" },
    tags: { kind: "m:n", entity: "Tag" },
  }),
  entity("Shop", { code: { type: "string", primary: true }, city: text }),
  entity("Tag", { id }),
];

let queries = 0;
const orm = await MikroORM.init({ entities, dbName: ":memory:", debug: ["query"], logger: () => queries++ });
await orm.schema.createSchema();
const books = [1, 2].map((n) => ({
  id: n,
  title: `T${n}`,
  note: `N${n}`,
  shop: { code: `s${n}`, city: "Oslo" },
  tags: [{ id: n }],
}));
const seeding = orm.em.fork();
seeding.create("Author", {
  id: 7,
  name: "Ann",
  kind: "person",
  bio: "Born",
  settings: { a: "a", hidden: "h" },
  books,
});
await seeding.flush();
afterAll(() => orm.close());

async function load(name, ...populate) {
  const found = await orm.em.fork().findOneOrFail(name, name === "Author" ? 7 : 1, { populate });
  expect(queries).toBeGreaterThan(0);
  queries = 0;
  return found;
}

afterEach(async () => {
  await new Promise((resolve) => setImmediate(resolve));
  if (queries > 0) throw new Error("A collide has started a query.");
});

const bookFields = { id: number(), title: string(), note: string(closed) };
const authorFields = { id: number(), name: string(), bannedAt: string(closed) };
const [Book, Author] = [modelOf(bookFields), modelOf(authorFields)];
const shownBooks = [1, 2].map((n) => ({ id: n, title: `T${n}` }));
const ann = { id: 7, name: "Ann" };

describe.each([
  ["a Collection of refs", "Author", "books", collection(ref(Book), { required: true }), shownBooks],
  ["a Collection of containers", "Author", "books", collection(container(bookFields)), shownBooks],
  ["a Collection of ids", "Author", "books", collection(number()), [1, 2]],
  ["a Ref as a ref", "Book", "author", ref(Author), ann],
  ["a Ref as a container", "Book", "author", container(authorFields), ann],
  ["a Ref as a poly", "Book", "author", poly("kind", { person: ref(Author) }), { kind: "person", ...ann }],
  [
    "a bare entity",
    "Book",
    "shop",
    ref(modelOf({ code: string(), city: string() })),
    { code: "s1", city: "Oslo" },
  ],
  ["a lazy column", "Author", "bio", string(), "Born"],
])("%s", (_, name, key, blueprint, shown) => {
  test("is read once it is loaded, and can be sent back", async () => {
    const row = await load(name, key);
    expect(readOf({ [key]: blueprint }, row)).toStrictEqual({ [key]: shown });
    const sentBack = updating(modelOf({ [key]: blueprint, id: number() }), row, {
      unauthorized: "reject",
    }).collide({ [key]: shown });
    expect(outcome(sentBack)).toStrictEqual({});
  });

  test.each([undefined, "check"])("is left out until then, with stored: %s", async (stored) => {
    expect(
      outcome(reading(modelOf({ [key]: blueprint }), { stored }).collide(await load(name))),
    ).toStrictEqual({});
  });
});

test("a scalar takes a relation's primary key, loaded or not, and json takes no entity", async () => {
  for (const book of [await load("Book"), await load("Book", "author", "shop")])
    expect(readOf({ author: number(), shop: string() }, book)).toStrictEqual({ author: 7, shop: "s1" });
  expect(readOf({ author: json() }, await load("Book", "author"))).toEqual(["author: type"]);
  expect(readOf({ books: json() }, await load("Author", "books"))).toEqual(["books: type"]);
});

test("get is still given the wrapper", async () => {
  const books = number({ get: (list) => list.count() });
  expect(readOf({ books }, await load("Author", "books"))).toStrictEqual({ books: 2 });
});

test("a wrapper can be the data, an item of it, or existing", async () => {
  const { author } = await load("Book", "author");
  expect(readOf(bookFields, (await load("Author", "books")).books)).toStrictEqual(shownBooks);
  expect([readOf(authorFields, author), readOf(authorFields, [author])]).toStrictEqual([ann, [ann]]);
  expect(updateOf(authorFields, author, { name: "Ann" })).toStrictEqual({});
  expect(readOf(bookFields, (await load("Author")).books)).toEqual([": type"]);
});

test("relations see what is loaded, and know nothing of the rest", async () => {
  const hasTitle = matches({ books: { some: { title: "T2" } } });
  expect(answerOf(hasTitle, await load("Author", "books"))).toBe(true);
  expect(answerOf(hasTitle, await load("Author"))).toBeUndefined();
  expect(answerOf(matches({ books: { has: 3 } }), await load("Author", "books"))).toBe(false);
  expect(answerOf(ownedBy("author"), await load("Book"), { id: 7 })).toBe(true);
  expect(answerOf(ownedBy("shop"), await load("Book"), { id: "s1" })).toBe(true);
  expect(answerOf(ownedBy("author.name"), await load("Book", "author"), { id: "Ann" })).toBe(true);
  expect(answerOf(ownedBy("author.name"), await load("Book"), { id: "Ann" })).toBeUndefined();
});

test("what is not loaded is not null to a sparse matches", async () => {
  const sparse = (conditions, row, fields) =>
    answerOf(matches(conditions, { sparse: true }), row, undefined, fields);
  expect(
    sparse({ "author.bannedAt": null }, await load("Book"), { author: container(authorFields) }),
  ).toBeUndefined();
  expect(sparse({ bio: null }, await load("Author"), { bio: string() })).toBeUndefined();
});

test("an update does not merge with a lazy column that is not loaded", async () => {
  const [fields, patch] = [{ settings: container({ a: string() }) }, { settings: { a: "b" } }];
  const author = await load("Author");
  expect(() => updateOf(fields, author, patch)).toThrow("it is not loaded");
  expect(updateOf(fields, await load("Author", "settings"), patch)).toEqual({
    settings: { a: "b", hidden: "h" },
  });
});

test("a lazy column that is not loaded may hold a reserved value", async () => {
  const fields = { bio: choice(["Born", "Gone"], { policies: [reserve("admin", "Born")] }) };
  expect(updateOf(fields, await load("Author"), { bio: "Gone" })).toEqual(["bio: forbidden"]);
});

describe("a keyed list", () => {
  const fields = { books: collection(container(bookFields), { key: "id" }) };
  const patch = { books: [{ id: 1, title: "New" }, { id: 2 }] };

  test("throws where it is not loaded, as a container does", async () => {
    const [author, book] = [await load("Author"), await load("Book")];
    expect(() => updateOf(fields, author, patch)).toThrow("Thing.books: it is not loaded");
    expect(() => updateOf({ author: container(authorFields) }, book, { author: { name: "Eve" } })).toThrow(
      "not loaded",
    );
    expect(updateOf({ ...fields, name: string() }, author, { name: "Eve", books: [] })).toStrictEqual({
      name: "Eve",
    });
  });

  test.each([["books"], ["books.tags"]])(
    "is assigned with its closed parts and its links, under populate %s",
    async (populate) => {
      await orm.em.fork().transactional(async (em) => {
        const author = await em.findOneOrFail("Author", 7, { populate: [populate] });
        em.assign(author, updateOf(fields, author, patch));
        await em.flush();
        em.clear();
        const stored = await em.findAll("Book", { populate: ["tags"], orderBy: { id: "asc" } });
        expect(
          stored.map((book) => [
            book.title,
            book.note,
            book.shop.code,
            book.author.id,
            book.tags.getIdentifiers(),
          ]),
        ).toEqual([
          ["New", "N1", "s1", 7, [1]],
          ["T2", "N2", "s2", 7, [2]],
        ]);
        stored[0].title = "T1";
      });
      queries = 0;
    },
  );
});
