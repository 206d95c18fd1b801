// A piece of SQL whose values are kept apart from its text.
import { logicOf, type Part } from "../target.js";

/** A value to bind; or a column, a table or a condition of an ORM's own, which the ORM will spell. */
export type Insert = { readonly value: unknown } | { readonly host: unknown };

/** `text` has a `GAP` in the place of each insert. */
export interface Sql {
  readonly text: string;
  readonly inserts: readonly Insert[];
}

/** No database takes this character in a statement. */
export const GAP = "\0";

/** Joins fragments. A string among them is SQL text, never a value. */
export function sql(texts: TemplateStringsArray, ...parts: readonly (Sql | string)[]): Sql {
  let text = texts[0]!;
  const inserts: Insert[] = [];
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at]!;
    if (typeof part !== "string") for (const insert of part.inserts) inserts.push(insert);
    text += (typeof part === "string" ? part : part.text) + texts[at + 1]!;
  }
  return { text, inserts };
}

export function inserted(insert: Insert): Sql {
  return { text: GAP, inserts: [insert] };
}

export function param(value: unknown): Sql {
  return inserted({ value });
}

export function joined(parts: readonly Sql[], separator: string): Sql {
  let text = "";
  const inserts: Insert[] = [];
  for (const part of parts) {
    text += text === "" ? part.text : separator + part.text;
    for (const insert of part.inserts) inserts.push(insert);
  }
  return { text, inserts };
}

/** SQLite refuses an expression that is over 1,000 deep, and reads a long row of terms as one. */
const MOST_IN_A_ROW = 64;

function grouped(mode: "all" | "any", parts: readonly Sql[]): Sql {
  const half = parts.length >> 1;
  const terms =
    parts.length > MOST_IN_A_ROW
      ? [grouped(mode, parts.slice(0, half)), grouped(mode, parts.slice(half))]
      : parts;
  const { text, inserts } = joined(terms, mode === "all" ? " and " : " or ");
  return { text: `(${text})`, inserts };
}

export const sqlLogic = /* @__PURE__ */ logicOf<Sql>(grouped);

/** A condition that can stand anywhere. */
export function closed(part: Part<Sql>): Sql {
  return typeof part === "boolean" ? sql`(1 = ${part ? "1" : "0"})` : sql`(${part})`;
}

export const OPERATORS = { gt: ">", gte: ">=", lt: "<", lte: "<=" } as const;

/** Some row of `from` that is `linked` passes. */
export function someRow(from: Sql, linked: Part<Sql>, passes: Part<Sql>): Part<Sql> {
  const where = sqlLogic.all([linked, passes]);
  if (typeof where === "boolean") return where && sql`exists (select 1 from ${from})`;
  return sql`exists (select 1 from ${from} where ${where})`;
}

/** Each row of `from` that is `linked` passes. One for which SQL gives null does not. */
export function everyRow(from: Sql, linked: Part<Sql>, passes: Part<Sql>): Part<Sql> {
  const other = someRow(from, linked, typeof passes === "boolean" ? !passes : sql`(${passes}) is not true`);
  return typeof other === "boolean" ? !other : sql`not ${other}`;
}
