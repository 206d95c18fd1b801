// The queries of `prismaStore`.
import { comparableOf, type Fields, type Part, sqlTarget, Untranslatable } from "../../src/adapter/index.js";
import type { CurrentRow, Orm, SortKey } from "../common/orm.js";
import { rowDiffers } from "../common/sameness.js";
import { type Client, databaseOf, queriesOf, settingOf } from "./database.js";
import { includesOf } from "./includes.js";
import type { PrismaTable } from "./tables.js";
import { whereInput } from "./target.js";
import { roomIn, toData } from "./values.js";
import { violationIn } from "./violations.js";

/** Prisma cuts a larger offset to 32 bits, and would start again at the first page. */
const MOST_SKIPPED = 2 ** 31 - 1;

function orderOf(table: PrismaTable, { path: [key, ...rest], direction, blueprint }: SortKey): Fields {
  const link = table.link(key!);
  if (link && !link.isMany && rest.length > 0)
    return { [key!]: orderOf(link.table, { path: rest, direction, blueprint }) };
  const column = table.columns.get(key!);
  if (!column || column.isList || column.type === "Json" || rest.length > 0)
    throw new Untranslatable("is no column to sort by");
  if (blueprint?.holds === "decimal" && !["Decimal", "Float", "Int", "BigInt"].includes(column.type))
    throw new Untranslatable("is text, which Prisma cannot sort by its value");
  return { [key!]: direction };
}

/** Prisma has no word for a lock. Undefined for SQLite, where a transaction that read stale rows cannot write. */
function lockStatement(
  client: Client,
  { schema, model, columns }: PrismaTable,
  idKey: string,
): string | undefined {
  if (schema.provider === "sqlite" || !columns.has(idKey)) return undefined;
  const { quote, placeholder } = sqlTarget.DIALECTS[schema.provider === "mysql" ? "mysql" : "postgres"];
  const ownNamespace = settingOf(client, "adapter", "options", "schema") as string | undefined;
  const namespace = model.namespace ?? (schema.provider === "mysql" ? undefined : (ownNamespace ?? "public"));
  const table = [...(namespace ? [namespace] : []), model.table].map(quote).join(".");
  return `select 1 from ${table} where ${quote(columns.get(idKey)!.column)} = ${placeholder(0)} for update`;
}

export function prismaOrm(
  root: Client,
  table: PrismaTable,
  idKey: string,
  include: Fields | undefined,
): Orm<Client, Fields> {
  const { schema, model, columns } = table;
  const { args, included, borrowed } = includesOf(table, include);
  const lock = lockStatement(root, table, idKey);

  async function findFirst(client: Client, where: Part<Fields>, more: Fields): Promise<Fields | undefined> {
    return (
      (await queriesOf(client, model).findFirst({ where: whereInput(model, where), ...more })) ?? undefined
    );
  }

  /** The row is read again once it is locked, since it may have changed while this waited. */
  async function findLocked(client: Client, where: Part<Fields>, more: Fields): Promise<Fields | undefined> {
    if (lock) {
      const found = await findFirst(client, where, { select: { [idKey]: true } });
      if (!found) return undefined;
      await client.$queryRawUnsafe(lock, comparableOf(found[idKey]));
    }
    return findFirst(client, where, { ...more, omit: table.omitNothing });
  }

  function rowAt(client: Client, row: Fields, keys: readonly string[] = [...columns.keys()]): CurrentRow {
    const [queries, where] = [queriesOf(client, model), { [idKey]: row[idKey] }];
    return {
      differsFrom: (existing) => rowDiffers(row, existing, keys),
      update: async (value) => queries.update({ where, data: toData(table, value), ...args }),
      remove: async () => !!(await queries.delete({ where })),
    };
  }

  return {
    database: databaseOf(root, schema),
    table,
    name: model.name,
    defaultId: "id",
    included,
    borrowed,
    hasColumn: (key) => columns.has(key),
    roomAt: ([key]) => roomIn(schema, columns.get(key!)!),
    stampFor(key) {
      const { type, isOptional } = columns.get(key)!;
      return isOptional && (type === "DateTime" || type === "String") ? new Date() : undefined;
    },
    orderOf: (key) => orderOf(table, key),

    async list(client, { where, order, limit, offset }) {
      const page = {
        orderBy: order,
        take: limit,
        skip: Math.min(offset, MOST_SKIPPED),
      };
      return queriesOf(client, model).findMany({ where: whereInput(model, where), ...page, ...args });
    },

    count: async (client, where) => queriesOf(client, model).count({ where: whereInput(model, where) }),
    find: (client, where, forWrite) => (forWrite ? findLocked : findFirst)(client, where, args),
    insert: async (client, value) => queriesOf(client, model).create({ data: toData(table, value), ...args }),
    locked: (client, _where, row) => rowAt(client, row),

    async current(client, where, keys) {
      const row = await findLocked(client, where, {});
      return row && rowAt(client, row, keys);
    },

    violationIn: (error, client, written) => violationIn(error, client, table, written),
  };
}
