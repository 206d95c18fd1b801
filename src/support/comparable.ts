// How conditions read a value: as exact text, as a number, or as a moment. Memory and databases share these rules.
import { hexOf } from "../rows/bytes.js";
import { primaryKeyOf } from "../rows/mikro-orm.js";
import { dateOf, primitiveOf } from "../rows/primitive.js";
import { unwrapped } from "../rows/row.js";
import { isObject, isRecord } from "./values.js";

function plainIdText(value: unknown): string | undefined {
  const id = dateOf(value) ? undefined : (hexOf(value) ?? primitiveOf(value));
  if (typeof id === "string") return id || undefined;
  return Number.isFinite(id) || typeof id === "bigint" ? String(id) : undefined;
}

/** The text of an id, or of a populated record's id. Undefined for anything that is no id. */
export function idText(given: unknown): string | undefined {
  if (typeof given === "string") return given || undefined;
  const value = unwrapped(given);
  return isRecord(value)
    ? (plainIdText(value.id) ?? plainIdText(value._id) ?? plainIdText(primaryKeyOf(value) ?? value))
    : plainIdText(value);
}

/** What equality goes by: a valid `Date`, or exact text, in which `true` is 1. Undefined for what is no scalar. */
export function comparableOf(given: unknown): string | Date | undefined {
  const value = dateOf(given) ?? given;
  if (value instanceof Date) return Number.isNaN(+value) ? undefined : value;
  if (typeof value === "boolean") return value ? "1" : "0";
  return typeof value === "string" || typeof value === "number"
    ? String(value)
    : (hexOf(value) ?? idText(value));
}

// Both patterns mean the same to JavaScript, PostgreSQL and MySQL.
export const NUMBER_PATTERN = "^-?(?:0|[1-9][0-9]{0,99})(?:[.][0-9]{1,100})?$";

/** An ISO 8601 day that exists, alone or with a time. A database can cast all that it lets through. */
export const MOMENT_PATTERN =
  "^(?!0000)(?:[0-9]{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)" +
  "|(?:[0-9]{2}(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)-02-29)" +
  "(?:[T ](?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9](?:[.][0-9]{1,9})?)?(?:Z|[+-](?:0[0-9]|1[0-4])(?::?[0-5][0-9])?)?)?$";

const IS_NUMBER = /* @__PURE__ */ new RegExp(NUMBER_PATTERN);
const IS_MOMENT = /* @__PURE__ */ new RegExp(MOMENT_PATTERN);

function withoutExponent(text: string): string {
  const [, sign, whole, fraction = "", power] = /^(-?)(\d)(?:\.(\d+))?e([+-]\d{1,3})$/i.exec(text) ?? [];
  if (power === undefined) return text;
  const digits = whole + fraction;
  if (+power < 0) return `${sign}0.${"0".repeat(-Number(power) - 1)}${digits}`;
  const padded = digits.padEnd(+power + 1, "0");
  const rest = padded.slice(+power + 1);
  return sign + padded.slice(0, +power + 1) + (rest && `.${rest}`);
}

/** A number, a bigint, a decimal or the text of one, as plain decimal text. Undefined for anything else. */
export function numberTextOf(value: unknown): string | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? withoutExponent(String(value)) : undefined;
  const plain = value instanceof Date ? undefined : primitiveOf(value);
  if (typeof plain !== "string" && typeof plain !== "bigint" && typeof plain !== "number") return undefined;
  const text = isObject(value) ? withoutExponent(String(plain)) : String(plain);
  return IS_NUMBER.test(text) ? text : undefined;
}

/** The moment that a `Date` or ISO text stands for. A day starts, and a time without a zone is, in UTC. */
export function momentOf(given: unknown): Date | undefined {
  const value = dateOf(given) ?? given;
  if (value instanceof Date) return Number.isNaN(+value) ? undefined : value;
  if (typeof value !== "string" || !IS_MOMENT.test(value)) return undefined;
  const [, clock = "00:00", hours, minutes = "00"] =
    /^.([\d:]+(?:\.\d{1,3})?)\d*(?:([+-]\d\d):?(\d\d)?)?/.exec(value.slice(10)) ?? [];
  return new Date(`${value.slice(0, 10)}T${clock}${hours ? `${hours}:${minutes}` : "Z"}`);
}

/** Whether a value is in an order with its bound, given the sign of their difference. */
export function isInOrder(order: "gt" | "gte" | "lt" | "lte", difference: number): boolean {
  return { gt: difference > 0, gte: difference >= 0, lt: difference < 0, lte: difference <= 0 }[order];
}
