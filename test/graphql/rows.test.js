import { makeExecutableSchema } from "@graphql-tools/schema";
import { EntitySchema, MikroORM } from "@mikro-orm/libsql";
import { allow, collection, container, model, number, ownedBy, ref, string } from "fieldgate";
import Database from "libsql";
import mongoose from "mongoose";
import { DataTypes, Sequelize } from "sequelize";
import { DataSource, EntitySchema as TypeormSchema } from "typeorm";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { ask, guard } from "./support.js";
import { throughMiddleware } from "./tools.js";

const rowOf = (blueprints, rest) => model({ name: "Row", policies: [allow("*")], blueprints, ...rest });

/** The answers of a guarded schema, of one whose resolvers a middleware has wrapped, and of a wrapper alone. */
async function answersOf(Row, typeDefs, load, query) {
  const schemaWith = (row) => makeExecutableSchema({ typeDefs, resolvers: { Query: { row } } });
  const schemas = [
    guard.schema(schemaWith(load), { types: { Row } }),
    guard.schema(throughMiddleware(schemaWith(load)), { types: { Row } }),
    schemaWith(guard(Row, { scope: "read" }, load)),
  ];
  return Promise.all(schemas.map(async (schema) => ask(schema, query, { id: "u1" })));
}

const eachGiving = (row) => [1, 2, 3].map(() => ({ data: { row } }));

test("a Sequelize row gives its aliases, also one with the name of a method, and runs a getter once", async () => {
  let reads = 0;
  const title = { type: DataTypes.STRING, get: () => (reads++, "shown") };
  const Post = new Sequelize({ dialect: "postgres", dialectModule: {} }).define("post", { title });
  const load = () =>
    Post.build({ title: "hidden", votes: "12", previous: 7 }, { raw: true, isNewRecord: false });
  const Row = rowOf({ title: string(), votes: number(), previous: number(), absent: number() });
  const typeDefs =
    "type Query { row: Row } type Row { title: String, votes: Int, previous: Int, absent: Int }";
  expect(await answersOf(Row, typeDefs, load, "{ row { title votes previous absent } }")).toEqual(
    eachGiving({
      title: "shown",
      votes: 12,
      previous: 7,
      absent: null,
    }),
  );
  expect(reads).toBe(3);
});

test("a Mongoose document gives what its schema lacks, and null for a nested path that is null", async () => {
  const Document = mongoose.model("Served", new mongoose.Schema({ box: { a: Number } }));
  const Row = rowOf({ score: number(), box: container({ a: number() }, { nullable: true }) });
  const typeDefs = "type Query { row: Row } type Row { score: Int, box: Box } type Box { a: Int }";
  const lean = { score: 2, box: null };
  expect(await answersOf(Row, typeDefs, () => Document.hydrate(lean), "{ row { score box { a } } }")).toEqual(
    eachGiving(lean),
  );
});

describe("MikroORM", async () => {
  const properties = {
    id: { type: "number", primary: true },
    ownerId: { type: "string" },
    bio: { type: "string", lazy: true, ref: true },
    boss: { kind: "m:1", entity: "Person", ref: true, nullable: true },
    staff: { kind: "1:m", entity: "Person", mappedBy: "boss" },
  };
  const orm = await MikroORM.init({
    entities: [new EntitySchema({ name: "Person", properties })],
    dbName: ":memory:",
  });
  afterAll(() => orm.close());
  await orm.schema.createSchema();
  await orm.em
    .fork()
    .execute(
      "insert into person (id, owner_id, bio, boss_id) values (1, 'u1', 'a', null), (2, 'u2', 'b', 1), (3, 'u3', 'c', 2)",
    );
  const find = (...populate) => orm.em.fork().findOne("Person", 2, { populate });

  const Row = rowOf(
    {
      id: number(),
      ownerId: string({ policies: [allow("owner")] }),
      bio: string(),
      boss: ref(() => Row),
      staff: collection(ref(() => Row)),
      staffIds: collection(number(), { compute: (row) => row.staff }),
    },
    { relations: { owner: ownedBy("ownerId") } },
  );
  const typeDefs = (type) => `scalar JSON type Query { row: ${type} }
    type Row { id: Int, ownerId: ID, bio: String, boss: Row, staff: [Row], staffIds: [Int] }`;
  const query = "{ row { bio boss { ownerId } staff { id ownerId } staffIds } }";

  test("wrappers give what they have loaded", async () => {
    const expected = { bio: "b", boss: { ownerId: "u1" }, staff: [{ id: 3, ownerId: null }], staffIds: [3] };
    expect(await answersOf(Row, typeDefs("Row"), () => find("bio", "boss", "staff"), query)).toEqual(
      eachGiving(expected),
    );
  });

  test("wrappers that are not loaded are null", async () => {
    expect(await answersOf(Row, typeDefs("Row"), () => find(), query)).toEqual(
      eachGiving({
        bio: null,
        boss: null,
        staff: null,
        staffIds: null,
      }),
    );
  });

  test("a Ref that a resolver returns is its entity, alone and in a list", async () => {
    const boss = async () => (await find("boss")).boss;
    expect(await answersOf(Row, typeDefs("Row"), boss, "{ row { ownerId } }")).toEqual(
      eachGiving({ ownerId: "u1" }),
    );
    expect(
      await answersOf(Row, typeDefs("[Row]"), async () => [await boss()], "{ row { ownerId } }"),
    ).toEqual(eachGiving([{ ownerId: "u1" }]));
  });

  test("a Collection that a wrapper returns as JSON is a list of records", async () => {
    const row = guard(Row, { scope: "read" }, async () => (await find("staff")).staff);
    const { data } = await ask(
      makeExecutableSchema({ typeDefs: typeDefs("JSON"), resolvers: { Query: { row } } }),
      "{ row }",
    );
    expect(data.row).toMatchObject([{ id: 3, boss: { id: 2 } }]);
    expect(JSON.stringify(data)).not.toContain("ownerId");
  });
});

test("TypeORM's lazy relations are waited for, and one that is closed is not loaded", async () => {
  const queries = [];
  const columns = { id: { type: "integer", primary: true } };
  const relations = {
    boss: { type: "many-to-one", target: "Person", inverseSide: "staff", lazy: true },
    staff: { type: "one-to-many", target: "Person", inverseSide: "boss", lazy: true },
  };
  const source = await new DataSource({
    type: "better-sqlite3",
    driver: Database,
    database: ":memory:",
    synchronize: true,
    logger: { logQuery: (sql) => queries.push(sql), logSchemaBuild() {}, log() {} },
    entities: [new TypeormSchema({ name: "Person", target: class Person {}, columns, relations })],
  }).initialize();
  onTestFinished(() => source.destroy());
  await source.query("insert into person (id, bossId) values (1, null), (2, 1), (3, 2)");
  queries.length = 0;

  const Row = rowOf({
    id: number(),
    boss: ref(() => Row, { policies: [] }),
    staff: collection(ref(() => Row)),
  });
  const typeDefs = "type Query { row: Row } type Row { id: Int, boss: Row, staff: [Row] }";
  const load = () => source.getRepository("Person").findOneBy({ id: 2 });
  expect(await answersOf(Row, typeDefs, load, "{ row { boss { id } staff { id staff { id } } } }")).toEqual(
    eachGiving({
      boss: null,
      staff: [{ id: 3, staff: [] }],
    }),
  );
  // Each of the three finds the row, its staff, and theirs.
  expect(queries).toHaveLength(9);
});
