// The option `include`.
import { type Fields, isPlainObject, type Reads, suggest } from "../../src/adapter/index.js";
import { DefinitionError } from "../../src/index.js";
import type { PrismaTable } from "./tables.js";

export interface Includes {
  /** To be spread into the arguments of a query. */
  readonly args: Fields;
  readonly included: Reads;
  readonly borrowed: string[][];
}

const NARROWING = ["where", "take", "skip", "cursor", "distinct"];

export function includesOf(root: PrismaTable, given: Fields | undefined): Includes {
  const borrowed: string[][] = [];

  /** The primary key tells which row to load for the relations of an included record. */
  function withPrimaryKey(table: PrismaTable, args: Fields, path: readonly string[]): Fields {
    const { select, omit } = args as Record<string, Fields | undefined>;
    const lacking = table.primaryKey.filter((key) => (select ? !select[key] : omit?.[key]));
    borrowed.push(...lacking.map((key) => [...path, key]));
    const flags = Object.fromEntries(lacking.map((key) => [key, !!select]));
    return lacking.length === 0
      ? args
      : { ...args, [select ? "select" : "omit"]: { ...(select ?? omit), ...flags } };
  }

  function read(holder: PrismaTable, selection: Fields, included: Reads, above: readonly string[]): Fields {
    const entries = Object.entries(selection).map(([name, options]) => {
      const table = holder.link(name)?.table;
      if (!table || !options) return [name, options];
      const args = isPlainObject(options) ? { ...options } : {};
      const [path, inside] = [[...above, name], new Map() as Reads];
      if (NARROWING.every((key) => args[key] === undefined)) included.set(name, inside);
      for (const key of ["select", "include"])
        if (isPlainObject(args[key])) args[key] = read(table, args[key], inside, path);
      return [name, withPrimaryKey(table, args, path)];
    });
    return Object.fromEntries(entries) as Fields;
  }

  const stray = Object.keys(given ?? {}).find((name) => name !== "_count" && !root.link(name));
  if (stray !== undefined) {
    const known = [...root.model.fields.keys()].filter((name) => root.link(name));
    throw new DefinitionError({
      path: "prismaStore()",
      cause: `"include" names "${stray}", which is no relation`,
      fix: suggest(stray, known),
    });
  }
  const included: Reads = new Map();
  return { args: given ? { include: read(root, given, included, []) } : {}, included, borrowed };
}
