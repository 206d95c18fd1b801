// Finds the fields behind a broken constraint.
import { type Fields, translate } from "../../src/adapter/index.js";
import { hasKeysOf } from "../common/conditions.js";
import type { Violation } from "../common/orm.js";
import { columnsInMessage, violationCodeOf } from "../common/sql-errors.js";
import { type Client, driverErrorIn } from "./database.js";
import type { Constraint, PrismaModel } from "./schema.js";
import type { PrismaTable } from "./tables.js";

const CODES: Readonly<Record<string, Violation["code"]>> = {
  P2002: "taken",
  P2003: "missing",
  P2014: "missing",
  P2000: "type",
  P2020: "type",
};

/** Unless the schema maps it, a constraint is named as PostgreSQL would name it, and cut to 63 characters. */
function isNamed(
  { table, fields, primaryKey }: PrismaModel,
  { keys, name }: Constraint,
  reported: string,
): boolean {
  if (name !== undefined) return name === reported;
  if (reported === "PRIMARY" || reported === `${table}_pkey`) return keys.join() === primaryKey.join();
  const stem = [table, ...keys.map((key) => fields.get(key)?.column)].join("_");
  const given = reported.replace(/_f?key$/, "");
  return stem === given || (reported.length >= 63 && stem.startsWith(given));
}

/** SQLite does not say which key names no row. */
async function danglingKeys(client: Client, table: PrismaTable, written: Fields): Promise<string[]> {
  const dangling: string[] = [];
  for (const { name, keys } of table.model.fields.values()) {
    if (keys.length === 0 || keys.some((key) => written[key] == null)) continue;
    const { table: linked, references } = table.link(name)!;
    const where = translate(hasKeysOf(references, [written], keys), linked.target, undefined);
    if ((await linked.loadWhole(client, where, new Map())).length === 0) dangling.push(...keys);
  }
  return dangling;
}

export async function violationIn(
  error: unknown,
  client: Client,
  table: PrismaTable,
  written?: Fields,
): Promise<Violation | undefined> {
  const found = driverErrorIn(error);
  const code = CODES[found.codes[0] ?? ""] ?? violationCodeOf(found);
  if (!code) return undefined;
  const { model, columns, schema } = table;
  const { index, fields } = found.constraint;
  const named = [
    ...columnsInMessage(found.message),
    ...(Array.isArray(fields) ? fields.map((each) => String(each).replaceAll('"', "")) : []),
  ];
  const keys = [
    ...[...columns.values()].filter(({ column }) => named.includes(column)).map(({ name }) => name),
    ...model.constraints
      .filter((each) => typeof index === "string" && isNamed(model, each, index))
      .flatMap((each) => each.keys),
    ...(written && code === "missing" && schema.provider === "sqlite"
      ? await danglingKeys(client, table, written)
      : []),
  ];
  return { code, paths: keys.map((key) => [key]) };
}
