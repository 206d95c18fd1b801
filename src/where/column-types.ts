// Which values a column can hold. One that it cannot is unequal to every row, and never reaches the database.
import { numberTextOf } from "../support/comparable.js";

export type ColumnType =
  | { readonly name: "text"; readonly holds: (text: string) => boolean }
  | { readonly name: "integer"; readonly min: bigint; readonly max: bigint }
  | { readonly name: "boolean" }
  /** Its text is a JavaScript number's. `isDecimal` where it is all that a database has for a column of decimals. */
  | { readonly name: "float"; readonly isDecimal?: true }
  /** Its text is plain and keeps its digits, unless an ORM spells it as `holds` tells. */
  | { readonly name: "decimal"; readonly holds?: (text: string) => boolean }
  /** `step` is the milliseconds from one value that can be asked for to the next. */
  | { readonly name: "moment"; readonly step: number };

/** A driver would send another character in the place of half a surrogate pair. */
const isWellFormed = (text: string): boolean => !/\p{Surrogate}/u.test(text);

export const TEXT: ColumnType = { name: "text", holds: isWellFormed };
/** As PostgreSQL has it. */
export const TEXT_WITHOUT_NUL: ColumnType = {
  name: "text",
  holds: (text) => isWellFormed(text) && !text.includes("\0"),
};
export const FLOAT: ColumnType = { name: "float" };
export const DECIMAL: ColumnType = { name: "decimal" };
export const BOOLEAN: ColumnType = { name: "boolean" };
export const MOMENT: ColumnType = { name: "moment", step: 1 };
export const DAY: ColumnType = { name: "moment", step: 86_400_000 };

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(text);
}

export const UUID: ColumnType = { name: "text", holds: isUuid };

export function integerOf(bits: number, isUnsigned = false): ColumnType {
  const half = 2n ** BigInt(bits - 1);
  return isUnsigned
    ? { name: "integer", min: 0n, max: 2n * half - 1n }
    : { name: "integer", min: -half, max: half - 1n };
}

export const INT64: ColumnType = /* @__PURE__ */ integerOf(64);

/** Whether `text` is the column's own text for some value. Moments are not compared by text. */
export function canHold(type: ColumnType, text: string): boolean {
  switch (type.name) {
    case "text":
      return type.holds(text);
    case "integer":
      return /^(?:0|-?[1-9]\d{0,19})$/.test(text) && BigInt(text) >= type.min && BigInt(text) <= type.max;
    case "float":
      return Number.isFinite(+text) && String(+text) === text;
    case "decimal":
      return type.holds?.(text) ?? (numberTextOf(text) !== undefined && !/^-[0.]+$/.test(text));
    case "boolean":
      return text === "0" || text === "1";
    case "moment":
      return false;
  }
}
