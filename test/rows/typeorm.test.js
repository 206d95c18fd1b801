import {
  allow,
  check,
  collection,
  container,
  keepLast,
  mask,
  matches,
  number,
  only,
  ownedBy,
  ref,
  string,
} from "fieldgate";
import Database from "libsql";
import { DataSource, EntitySchema } from "typeorm";
import { afterAll, describe, expect, test } from "vitest";
import { modelOf, outcome } from "../core/helpers.js";
import { answerOf, closed, reading, updating } from "./support.js";

const id = { type: "integer", primary: true };
const text = { type: "text", nullable: true };

describe.each([
  ["classes", { Author: class Author {}, Book: class Book {} }],
  ["plain objects", {}],
])("lazy relations of entities that are %s", async (_, classes) => {
  let queries = 0;
  const entity = (name, columns, relations) =>
    new EntitySchema({ name, target: classes[name], columns, relations });
  const source = await new DataSource({
    type: "better-sqlite3",
    driver: Database,
    database: ":memory:",
    synchronize: true,
    logger: { logQuery: () => queries++, logSchemaBuild() {}, log() {} },
    entities: [
      entity(
        "Author",
        { id, name: text },
        { books: { type: "one-to-many", target: "Book", inverseSide: "author", lazy: true } },
      ),
      entity(
        "Book",
        { id, title: text, note: text },
        { author: { type: "many-to-one", target: "Author", inverseSide: "books", lazy: true } },
      ),
    ],
  }).initialize();
  await source.query("insert into author values (7, 'Ann')");
  await source.query(
    "insert into book (id, title, note, authorId) values (1, 'One', 'N1', 7), (2, 'Two', 'N2', null)",
  );
  afterAll(() => source.destroy());

  test("that lead back end there, and those that lead on meet the limit", async () => {
    const Book = modelOf({ id: number(), author: ref(() => Author) });
    const Author = modelOf({ id: number(), books: collection(ref(Book)) });
    const { value } = await reading(Author).collideAsync(await load("Author", 7));
    expect([value, queries]).toEqual([{ id: 7, books: [{ id: 1 }] }, 2]);

    await source.query("update book set authorId = 7");
    const limited = await reading(Book, { limits: { items: 999 } }).collideAsync(await load("Book", 1));
    await source.query("update book set authorId = null where id = 2");
    expect(outcome(limited)).toEqual([": limit"]);
  });

  async function load(name, id, relations) {
    const found = await source.getRepository(name).findOne({ where: { id }, relations });
    queries = 0;
    return found;
  }

  /** A lazy relation sends its query some turns after its getter has run. */
  async function queriesSent() {
    await source.query("select 1");
    await new Promise((resolve) => setImmediate(resolve));
    return queries - 1;
  }

  const bookFields = { id: number(), title: string(), note: string(closed) };
  const author = ref(modelOf({ name: string({ policies: [mask("*", keepLast(1))] }) }), { nullable: true });
  const Book = modelOf({ ...bookFields, author });
  const keyed = (options) => collection(container({ ...bookFields, author }), { key: "id", ...options });

  test("collideAsync waits for them, at any depth", async () => {
    const Author = modelOf({ books: collection(ref(Book)) });
    expect(outcome(await reading(Author).collideAsync(await load("Author", 7)))).toStrictEqual({
      books: [{ id: 1, title: "One", author: { name: "••n" } }],
    });
    expect(await queriesSent()).toBe(2);
    expect(outcome(await reading(Book).collideAsync([await load("Book", 2)]))).toStrictEqual([
      { id: 2, title: "Two", author: null },
    ]);
  });

  test("collide names collideAsync, on a read and on a write of the relation", async () => {
    const [book, ann] = [await load("Book", 1, { author: true }), await load("Author", 7, { books: true })];
    expect(() => reading(Book).collide(book)).toThrow(/^Thing\.author: .* Use collideAsync/);
    expect(() => updating(modelOf({ books: keyed() }), ann).collide({ books: [] })).toThrow(
      /^Thing\.books: .* Use collideAsync/,
    );
  });

  test("an update of something else needs no collideAsync, even where a hook sees the whole record", async () => {
    const Author = modelOf({ name: string({ validators: [check(() => true)] }), books: keyed() });
    const ann = await load("Author", 7, { books: true });
    expect(outcome(updating(Author, ann).collide({ name: "Eve" }))).toStrictEqual({ name: "Eve" });
  });

  test("a closed one is never loaded, even if it is sent", async () => {
    const Author = modelOf({ name: string(), books: keyed(closed) });
    const ann = await load("Author", 7);
    expect(outcome(await reading(Author).collideAsync(ann))).toStrictEqual({ name: "Ann" });
    expect(outcome(await updating(Author, ann).collideAsync({ books: [{ id: 1 }] }))).toStrictEqual({});
    expect(await queriesSent()).toBe(0);
  });

  test("an update merges with what they load, and keeps none of TypeORM's notes", async () => {
    const books = collection(container({ ...bookFields, author: ref(Book, closed) }), { key: "id" });
    const ann = await load("Author", 7);
    const { value, changes } = await updating(modelOf({ books }), ann).collideAsync({
      books: [{ id: 1, title: "Uno" }],
    });
    expect(value).toStrictEqual({ books: [{ id: 1, title: "Uno", note: "N1" }] });
    expect(changes[0].before).toStrictEqual([{ id: 1, title: "One", note: "N1" }]);
    expect(await queriesSent()).toBe(1);

    const [book] = await ann.books;
    const loaded = await book.author;
    const again = await updating(modelOf({ books }), ann).collideAsync({ books: [{ id: 1, title: "Uno" }] });
    expect(Object.keys(again.value.books[0])).toEqual(["id", "title", "note", "author"]);
    expect(again.value.books[0].author).toBe(loaded);
  });

  test("relations see one that is loaded, and load none", async () => {
    const relations = [ownedBy("author.name"), matches({ "author.name": "Ann" })];
    const answers = (book) => relations.map((relation) => answerOf(relation, book, { id: "Ann" }));
    expect(answers(await load("Book", 1, { author: true }))).toEqual([true, true]);
    expect(answers(await load("Book", 2, { author: true }))).toEqual([false, false]);
    expect(answerOf(ownedBy("author"), await load("Book", 1, { author: true }), { id: 7 })).toBe(true);
    expect(answers(await load("Book", 1))).toEqual([undefined, undefined]);
    expect(await queriesSent()).toBe(0);
  });

  test("only sees one on the record to be stored", async () => {
    const Owned = modelOf(bookFields, {
      relations: { own: ownedBy("author.id") },
      policies: [allow("*"), only("own")],
    });
    const book = await load("Book", 1, { author: true });
    expect(outcome(updating(Owned, book, { actor: { id: 7 } }).collide({ title: "Uno" }))).toStrictEqual({
      title: "Uno",
    });
  });
});
