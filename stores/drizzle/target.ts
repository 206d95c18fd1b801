// A Drizzle table, as the walk over a row condition sees it.
import { aliasedTable, type Column, type Table } from "drizzle-orm";
import {
  type Dialect,
  keepingPlaces,
  type RowPlace,
  rowPlace,
  type Sql,
  sqlTarget,
  suggest,
  type Target,
  Untranslatable,
} from "../../src/adapter/index.js";
import { placeOf } from "./columns.js";
import { fromNative, hosted, shielded } from "./fragments.js";
import { columnOf, columnsOf, type DeclaredRelation, relationOf, type Schema } from "./schema.js";

const { everyRow, someRow, sql, sqlLogic } = sqlTarget;

/** A table at its place in a query. Below the top, each has an alias, so that a table can link to itself. */
interface Source {
  readonly schema: Schema | undefined;
  readonly dialect: Dialect;
  readonly table: Table;
  readonly depth: number;
  /** How the query names a column of the top table. */
  readonly nameOf: (column: Column) => Sql;
}

const aliasAt = (depth: number): string => `fieldgate_${depth}`;

function columnIn({ table, depth, nameOf }: Source, key: string): Sql {
  return depth === 0
    ? nameOf(columnOf(table, key)!)
    : shielded(columnOf(aliasedTable(table, aliasAt(depth)), key)!);
}

function relationPlace(source: Source, { table, isMany, keys, references }: DeclaredRelation): RowPlace<Sql> {
  const inner = { ...source, table, depth: source.depth + 1 };
  const from = sql`${shielded(table)} as ${source.dialect.quote(aliasAt(inner.depth))}`;
  const linked = sqlLogic.all(
    keys.map((key, at) => sql`${columnIn(inner, references[at]!)} = ${columnIn(source, key)}`),
  );
  const row = tablePlace(inner);
  const place = { isMissing: () => false, scalars: [] };
  if (isMany) {
    return {
      ...place,
      isNull: () => false,
      hasValue: () => true,
      list: {
        some: (test) => someRow(from, linked, test(row)),
        every: (test) => everyRow(from, linked, test(row)),
      },
    };
  }
  const exists = (): Sql | boolean => someRow(from, linked, true);
  return {
    ...place,
    isNull: () => everyRow(from, linked, false),
    hasValue: exists,
    record: {
      exists,
      idKey: row.record!.idKey,
      inside: (key, blueprint, test) => someRow(from, linked, row.record!.inside(key, blueprint, test)),
    },
  };
}

function tablePlace(source: Source): RowPlace<Sql> {
  const { schema, dialect, table } = source;
  const idKey = ["id", "_id"].find((key) => columnOf(table, key));
  const inside = keepingPlaces<Sql>((key, blueprint) => {
    const column = columnOf(table, key);
    if (column) return placeOf(column, columnIn(source, key), dialect, blueprint);
    const relation = relationOf(schema, table, key);
    if (relation) return relationPlace(source, relation);
    const declare = schema?.schema
      ? "declare it with relations()"
      : "for a relation give the option db, made with its schema";
    throw new Untranslatable(
      `leads nowhere: there is no column or relation "${key}"`,
      `${suggest(key, Object.keys(columnsOf(table)))}, or ${declare}`,
    );
  });
  return rowPlace(inside, idKey);
}

export function targetFor(
  schema: Schema | undefined,
  dialect: Dialect,
  table: Table,
  nameOf: Source["nameOf"] = hosted,
): Target<Sql> {
  return { ...sqlLogic, row: tablePlace({ schema, dialect, table, depth: 0, nameOf }), native: fromNative };
}
