// What Drizzle knows about a table, and about the relations that a schema declares.
import {
  type Column,
  entityKind,
  getTableColumns,
  getTableUniqueName,
  is,
  Many,
  normalizeRelation,
  Table,
  type TableRelationalConfig,
  type TablesRelationalConfig,
} from "drizzle-orm";
import { type Dialect, sqlTarget } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";
import type { AnyColumn } from "./columns.js";

/** What `drizzle(client, { schema })` keeps. */
export interface Schema {
  readonly schema: TablesRelationalConfig | undefined;
  readonly tableNamesMap: Record<string, string>;
}

export interface DeclaredRelation {
  readonly table: Table;
  readonly isMany: boolean;
  readonly keys: readonly string[];
  readonly references: readonly string[];
}

export function columnsOf(table: Table): Record<string, AnyColumn> {
  return getTableColumns(table);
}

export function columnOf(table: Table, key: string): AnyColumn | undefined {
  const columns = columnsOf(table);
  return Object.hasOwn(columns, key) ? columns[key] : undefined;
}

export function dialectOf(callee: string, table: unknown): Dialect {
  const type = is(table, Table) ? Object.values(columnsOf(table))[0]?.columnType : undefined;
  const name = /^(?:Pg|MySql|SQLite)/.exec(type ?? "")?.[0];
  if (name) return sqlTarget.DIALECTS[name === "Pg" ? "postgres" : name === "MySql" ? "mysql" : "sqlite"];
  throw new DefinitionError({
    path: `${callee}()`,
    cause: "it is not given a table",
    fix: "Give it what pgTable, sqliteTable or mysqlTable returned",
  });
}

export function configOf(schema: Schema | undefined, table: Table): TableRelationalConfig | undefined {
  // An alias keeps the columns of its table, and the name that the schema knows it by.
  const original = (table as unknown as Record<symbol, string>)[Symbol.for("drizzle:OriginalName")];
  const name = getTableUniqueName(table).replace(/[^.]*$/, () => original!);
  return schema?.schema?.[
    schema.tableNamesMap[getTableUniqueName(table)] ?? schema.tableNamesMap[name] ?? ""
  ];
}

function keysOf(table: Table, columns: readonly Column[]): string[] {
  const entries = Object.entries(columnsOf(table));
  return columns.flatMap((column) => entries.find(([, each]) => each.name === column.name)?.[0] ?? []);
}

/** What the third argument of a table's definition declares, which only each dialect's own module would tell. */
function constraintsOf(table: Table): { readonly columns: readonly Column[] }[] {
  const own = table as unknown as Record<symbol, unknown>;
  const declare = own[Symbol.for("drizzle:ExtraConfigBuilder")] as ((columns: unknown) => object) | undefined;
  return Object.values(declare?.(own[Symbol.for("drizzle:ExtraConfigColumns")]) ?? {}).flat();
}

export function kindOf(entity: object): string {
  return String((entity.constructor as { [entityKind]?: string })[entityKind]);
}

export function primaryKeyOf(table: Table): string[] {
  const composite = constraintsOf(table).find((each) => kindOf(each).endsWith("PrimaryKeyBuilder"));
  return keysOf(
    table,
    composite?.columns ?? Object.values(columnsOf(table)).filter(({ primary }) => primary),
  );
}

export function relationOf(
  schema: Schema | undefined,
  table: Table,
  name: string,
): DeclaredRelation | undefined {
  const { relations = {} } = configOf(schema, table) ?? {};
  if (!Object.hasOwn(relations, name)) return undefined;
  const relation = relations[name]!;
  const { fields, references } = normalizeRelation(schema!.schema!, schema!.tableNamesMap, relation);
  return {
    table: relation.referencedTable,
    isMany: is(relation, Many),
    keys: keysOf(table, fields),
    references: keysOf(relation.referencedTable, references),
  };
}
