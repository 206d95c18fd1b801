import {
  allow,
  choice,
  collection,
  container,
  json,
  matches,
  number,
  only,
  ownedBy,
  poly,
  ref,
  reserve,
  string,
} from "fieldgate";
import { DataTypes, literal, Sequelize } from "sequelize";
import { afterAll, expect, test } from "vitest";
import { modelOf, outcome } from "../core/helpers.js";
import * as sqlite3 from "./sqlite3.js";
import { answerOf, closed, reading, readOf, updateOf, updating } from "./support.js";

const sequelize = new Sequelize({
  dialect: "sqlite",
  dialectModule: sqlite3,
  logging: false,
  define: { timestamps: false },
});
const Post = sequelize.define("post", {
  title: DataTypes.STRING,
  hash: { type: DataTypes.STRING, get: () => undefined },
  tags: DataTypes.TEXT,
});
const Comment = sequelize.define("comment", { text: DataTypes.STRING, note: DataTypes.STRING });
Post.hasMany(Comment);
await sequelize.sync();
await Post.create(
  { title: "Hi", hash: "h", tags: '["a","b"]', comments: [{ text: "t", note: "n" }] },
  { include: Comment },
);
afterAll(() => sequelize.close());

const aliases = (values) => ({ include: Object.entries(values).map(([name, sql]) => [literal(sql), name]) });
const load = () =>
  Post.findOne({
    attributes: aliases({ votes: "12", previous: "7", nothing: "null", ownerId: "'u1'" }),
    include: { model: Comment, attributes: aliases({ likes: "3", kind: "'plain'" }) },
  });

test("an alias is read, also where it is null or has the name of a method", async () => {
  const fields = {
    votes: number(),
    previous: number(),
    nothing: number({ nullable: true }),
    absent: number(),
  };
  expect(readOf(fields, [await load()])).toStrictEqual([{ votes: 12, previous: 7, nothing: null }]);
  expect(readOf({ twice: number({ storedAs: "votes", get: (n) => 2 * n }) }, await load())).toStrictEqual({
    twice: 24,
  });
});

test("an alias of an included row is read in a container, behind a ref and as a poly's key", async () => {
  const likes = { likes: number() };
  for (const item of [container(likes), ref(modelOf(likes)), poly("kind", { plain: container(likes) })])
    expect(readOf({ comments: collection(item) }, await load())).toMatchObject({ comments: [{ likes: 3 }] });
});

test("a getter that hides its column still does, and a row's internals are no attributes", async () => {
  const row = await load();
  expect(readOf({ hash: string(), title: string() }, row)).toStrictEqual({ title: "Hi" });
  expect(readOf({ comments: json() }, row)).toEqual(["comments: type"]);
});

test("a plain row that has a key named dataValues is not taken for a Sequelize row", () => {
  const row = JSON.parse('{"constructor":1,"dataValues":{"ownerId":"u1"}}');
  expect(readOf({ ownerId: string() }, row)).toStrictEqual({});
});

test("relations see an alias, also on the record to be stored", async () => {
  const row = await load();
  expect(answerOf(ownedBy("ownerId"), row)).toBe(true);
  expect(answerOf(matches({ votes: { gt: 20 } }), row)).toBe(false);
  expect(answerOf(matches({ comments: { some: { likes: 3 } } }), row)).toBe(true);
  const Owned = modelOf(
    { title: string() },
    { relations: { owner: ownedBy("ownerId") }, policies: [allow("*"), only("owner")] },
  );
  expect(outcome(updating(Owned, row).collide({ title: "Ho" }))).toStrictEqual({ title: "Ho" });
});

test("an alias that is sent back is no change, and an alias can be a list's key", async () => {
  const comments = collection(container({ likes: number(), text: string(), note: string(closed) }), {
    key: "likes",
  });
  const patch = { votes: 12, comments: [{ likes: 3, text: "u" }] };
  expect(updateOf({ votes: number(), comments }, await load(), patch)).toStrictEqual({
    comments: [{ id: 1, postId: 1, text: "u", note: "n", likes: 3, kind: "plain" }],
  });
});

test("JSON in a text column is a list only through get", async () => {
  const row = await load();
  expect(reading(modelOf({ tags: collection(string()) })).collide(row).issues).toMatchObject([
    { code: "type" },
  ]);
  const tags = collection(string(), { get: (text) => JSON.parse(text), set: (list) => JSON.stringify(list) });
  expect(readOf({ tags }, row)).toStrictEqual({ tags: ["a", "b"] });
});

test("a column that the query left out is neither merged with nor taken to be free of reserved values", async () => {
  const fields = {
    title: choice(["Hi", "Ho"], { policies: [reserve("admin", "Hi")] }),
    tags: container({ a: string() }),
  };
  const row = await Post.findOne({ attributes: ["id"] });
  expect(updateOf(fields, row, { title: "Ho" })).toEqual(["title: forbidden"]);
  expect(() => updateOf(fields, row, { tags: { a: "1" } })).toThrow("it is not loaded");
  expect(updateOf(fields, Post.build({}), { title: "Ho", tags: { a: "1" } })).toEqual({
    title: "Ho",
    tags: { a: "1" },
  });
});
