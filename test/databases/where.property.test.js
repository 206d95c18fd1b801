// The promise: a database returns exactly the rows for which `can` is true. One property, on every target.
import fc from "fast-check";
import { sqlWhere } from "fieldgate/where";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { HOSTS } from "./hosts/index.js";
import { build, randomCase, randomData } from "./random.js";

const SEED = Number(process.env.SEED ?? 20_261_224);
const RUNS = Number(process.env.RUNS ?? 400);

const COLUMNS = {
  ownerId: "text",
  status: "text",
  kind: "kind",
  uid: "uuid",
  level: "number",
  ratio: "number",
  flag: "boolean",
  at: "moment",
};
const JSON_VALUES = { meta: "record", "meta.a": "json", "meta.b": "record", "meta.b.c": "json" };
const JSON_LISTS = { "meta.list": ["json"], "meta.items": { k: "json" } };
const OWNERS = ["ownerId", "status", "level", "uid", "flag", "meta.a", "meta.b.c"];

function linksThrough(project) {
  return {
    [project]: "record",
    [`${project}.orgId`]: "text",
    [`${project}.archivedAt`]: "moment",
    "parent.ownerId": "text",
    "parent.level": "number",
    members: { userId: "text", role: "text", "project.orgId": "text", project: "record" },
  };
}

/** What each target promises to translate. All else throws, which cases.test.js shows. */
function abilitiesOf({ orm, dialect, isServer }, { isRaw, isDeclared }) {
  const project = orm === "mongoose" ? "team" : "project";
  const shared = {
    linked: linksThrough(project),
    owners: [...OWNERS, project, `${project}.orgId`, "parent.ownerId"],
    hasBigIntegers: dialect !== "sqlite",
  };
  const numbers = { big: "number", price: "number", day: "day" };
  // Unlike MongoDB, mingo's $elemMatch finds keys in an item that is no record.
  if (orm === "mongoose")
    return {
      ...shared,
      hasOnlyRecords: !isServer,
      own: { ...COLUMNS, ...JSON_VALUES, ...JSON_LISTS, tags: ["text"] },
    };
  if (orm === "prisma" && dialect === "sqlite")
    return { ...shared, isDeclared, own: { ...COLUMNS, ...numbers, ...JSON_VALUES } };
  if (orm === "prisma")
    return {
      ...shared,
      isDeclared,
      isNeverSparse: !isDeclared,
      own: { ...COLUMNS, ...numbers, ...JSON_VALUES, "meta.list": ["json"], tags: ["text"] },
    };
  const own = { ...COLUMNS, ...numbers, ...JSON_VALUES, ...JSON_LISTS, title: "moment", tags: ["text"] };
  return {
    ...shared,
    own,
    hasJunk: true,
    readsText: true,
    ...(isRaw && { linked: {}, owners: OWNERS.filter((path) => path !== "flag") }),
  };
}

/** Rows as the plain driver gives them, with SQLite's JSON parsed and its moments kept as text. */
async function rawTarget(database, dialect) {
  const { query } = database.raw;
  if (dialect === "sqlite")
    await query("update things set at = strftime('%Y-%m-%d %H:%M:%f', at / 1000.0, 'unixepoch')");
  const parsed = (row) =>
    dialect === "sqlite" ? { ...row, meta: JSON.parse(row.meta), tags: JSON.parse(row.tags) } : row;
  return {
    records: (await query("select * from things")).map(parsed),
    async idsFor(interaction, options) {
      const { text, values } = sqlWhere(interaction, { dialect, table: "t", ...options });
      return (await query(`select id from things t where ${text}`, values)).map(({ id }) => id);
    },
  };
}

async function ormTarget(database) {
  return {
    records: await database.records(),
    idsFor: (interaction, options) => database.ids(database.where(interaction, options)),
  };
}

describe.each(HOSTS)("$name", (host) => {
  let database;
  beforeAll(async () => void (database = await host.open()));
  afterAll(() => database?.close());

  const targets = {
    drizzle: [{ target: "drizzleWhere" }, { target: "sqlWhere", isRaw: true }],
    mongoose: [{ target: "mongooseWhere" }],
    prisma: [
      { target: "prismaWhere", isDeclared: true },
      ...(host.dialect === "postgres" ? [{ target: "prismaWhere, in JSON of any shape," }] : []),
    ],
  }[host.orm];

  test.each(targets)("$target gives exactly the rows for which can is true", async (target) => {
    const abilities = abilitiesOf(host, target);
    await database.fill(randomData(SEED, abilities));
    const { records, idsFor } = await (target.isRaw
      ? rawTarget(database, host.dialect)
      : ormTarget(database));
    let [asked, divided] = [0, 0];

    async function compare(Thing, options, path) {
      const expected = records.filter((existing) => Thing.interact({ ...options, existing }).can(path));
      const found = await idsFor(Thing.interact(options), { path });
      expect(found.toSorted((a, b) => a - b)).toStrictEqual(
        expected.map(({ id }) => Number(id)).toSorted((a, b) => a - b),
      );
      asked++;
      if (expected.length > 0 && expected.length < records.length) divided++;
    }

    const property = fc.asyncProperty(randomCase(abilities), async (given) => {
      const { Thing, actor } = build(given, abilities);
      await compare(Thing, { actor, scope: given.scope }, given.scope === "read" ? given.path : undefined);
      // Policies often hide a relation behind another, so one is also tried alone: where it holds, and where it fails.
      for (const policies of [
        [{ type: "allow", who: ["r0"] }],
        [
          { type: "allow", who: ["*"] },
          { type: "deny", who: ["r0"] },
        ],
      ]) {
        const alone = build(
          {
            ...given,
            ofTitle: undefined,
            policies: policies.map((each) => ({ ...each, scope: "*", also: [] })),
          },
          abilities,
        );
        await compare(alone.Thing, { actor: alone.actor, scope: "read" });
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS });
    // Conditions that give every row or none would show little.
    expect(divided / asked).toBeGreaterThan(0.3);
  });
});
