// What the plain drivers give for bytes, bits and arrays, and `sqlWhere` on a binary column.
import { allow, boolean, choice, collection, deny, matches, number, ownedBy, string } from "fieldgate";
import { sqlWhere } from "fieldgate/where";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { interact, modelOf, problems } from "../core/helpers.js";
import { openSql } from "./hosts/sql.js";

const { POSTGRES_URL, MARIADB_URL, ONLY_DATABASE = "" } = process.env;

const DATABASES = [
  { name: "SQLite", dialect: "sqlite" },
  { name: "PGlite", dialect: "postgres" },
  POSTGRES_URL && { name: "PostgreSQL", dialect: "postgres", server: POSTGRES_URL },
  MARIADB_URL && { name: "MariaDB", dialect: "mysql", server: MARIADB_URL },
].filter((database) => database && database.name.includes(ONLY_DATABASE));

const COLUMNS = {
  sqlite: "bytes blob, words text",
  postgres: "bytes bytea, words text",
  mysql: "bytes varbinary(16), words varchar(40) charset utf8mb4",
};

const STORED = [
  Buffer.from("0aff", "hex"),
  Buffer.from("ada"),
  Buffer.from("12"),
  Buffer.from("12", "hex"),
  null,
];
const IDS = [Buffer.from("0aff", "hex"), "0aff", "0AFF", "\\x0aff", "ada", "616461", "12", 12];

const mine = ({ actor }) => actor.id;

describe.each(DATABASES)("$name", ({ dialect, server }) => {
  let database;
  const marks = dialect === "postgres" ? "$1, $2, $3" : "?, ?, ?";

  beforeAll(async () => {
    database = await openSql({ dialect, server });
    await database.query(`create table files (id integer primary key, ${COLUMNS[dialect]})`);
    await database.query("create index files_words on files (words)");
    for (const [id, bytes] of STORED.entries())
      await database.query(`insert into files values (${marks})`, [
        id,
        bytes,
        bytes?.toString("hex") ?? null,
      ]);
  });
  afterAll(() => database.close());

  const readingWith = (relation, policies, id) => {
    const blueprints = { id: number(), bytes: string({ policies: [] }), words: string({ policies: [] }) };
    return interact(modelOf(blueprints, { relations: { it: relation }, policies }), "read", {
      actor: { id },
    });
  };

  test.each(["bytes", "words"])("sqlWhere agrees with memory on the column %s", async (key) => {
    const rows = await database.query("select * from files order by id");
    const relations = [
      ownedBy(key),
      ...[mine, { ne: mine }, { gt: 5 }, { in: ["0aff", "x"] }].map((it) => matches({ [key]: it })),
    ];
    for (const relation of relations) {
      for (const policies of [[allow("it")], [allow("*"), deny("it")]]) {
        for (const id of IDS) {
          const reading = readingWith(relation, policies, id);
          const { text, values } = sqlWhere(reading, { dialect });
          const found = await database.query(`select id from files where ${text} order by id`, values);
          expect({ id, text, found }).toEqual({ id, text, found: reading.collide(rows).value });
        }
      }
    }
    expect(readingWith(ownedBy(key), [allow("it")], IDS[0]).collide(rows).value).toEqual([{ id: 0 }]);
  });

  test("an id that could be hex still uses the index of a column of text", async () => {
    const { text, values } = sqlWhere(readingWith(ownedBy("words"), [allow("it")], "0aff"), { dialect });
    const more = Array.from({ length: 2000 }, (_, at) => `(${100 + at}, 'user ${at}')`);
    await database.query(`insert into files (id, words) values ${more.join(", ")}`);
    await database.query(dialect === "mysql" ? "analyze table files" : "analyze files");
    const plan = await database.query(
      `explain ${dialect === "sqlite" ? "query plan" : ""} select * from files where ${text}`,
      values,
    );
    await database.query("delete from files where id >= 100");
    expect(JSON.stringify(dialect === "mysql" ? plan[0].key : plan)).toContain("files_words");
  });

  test.runIf(dialect === "mysql")("a BIT(1) is a boolean", async () => {
    await database.query("create table flags (id integer, flag bit(1))");
    await database.query("insert into flags values (1, 1), (2, 0)");
    const Flag = modelOf(
      { id: number(), flag: boolean() },
      { relations: { on: matches({ flag: true }) }, policies: [allow("*"), deny("on")] },
    );
    const reading = interact(Flag, "read");
    const { text, values } = sqlWhere(reading, { dialect });
    expect(reading.collide(await database.query("select * from flags")).value).toEqual([
      { id: 2, flag: false },
    ]);
    expect(await database.query(`select id from flags where ${text}`, values)).toEqual([{ id: 2 }]);
  });

  test.runIf(dialect === "postgres")("an array of enums is an issue until it is cast", async () => {
    const reading = interact(modelOf({ kinds: collection(choice(["note", "task"])) }), "read");
    const select = async (cast) =>
      (await database.query(`select '{note,task}'::"Kind"[]${cast} as kinds`))[0];
    expect(problems(reading.collide(await select("")))).toEqual(["kinds: type"]);
    expect(reading.collide(await select("::text[]")).value).toEqual({ kinds: ["note", "task"] });
  });
});
