// What PostgreSQL, MySQL and SQLite say when they refuse a write, whichever driver and ORM pass it on.
import type { Violation } from "./orm.js";

/** `code` is an SQLSTATE, a MySQL error number, or one of SQLite's names. */
export interface SqlError {
  readonly codes: readonly string[];
  readonly message: string;
}

const has = ({ codes }: SqlError, pattern: RegExp): boolean => codes.some((code) => pattern.test(code));

export function isTransientSqlError(error: SqlError): boolean {
  return (
    has(error, /^(?:40001|40P01|55P03|1205|1213|1020|SQLITE_BUSY\w*|SQLITE_LOCKED\w*|TRANSACTION_ACTIVE)$/) ||
    /^(?:SQLITE_BUSY|database is locked)/.test(error.message)
  );
}

export function violationCodeOf(error: SqlError): Violation["code"] | undefined {
  const isSqlite = (constraint: string): boolean =>
    new RegExp(`^(?:\\w+: )*${constraint} constraint failed`).test(error.message);
  if (has(error, /^(?:23505|23P01|1062|1586)$/) || isSqlite("UNIQUE")) return "taken";
  if (has(error, /^(?:23503|23001|1216|1217|1451|1452)$/) || isSqlite("FOREIGN KEY")) return "missing";
  return has(error, /^(?:22[\dP]{3}|54000|1264|1265|1292|1366|1406|SQLITE_MISMATCH)$/) ? "type" : undefined;
}

/** The names in a list such as `"orgId", lower(slug)` or `users.email`, among others that are no columns. */
export function namesIn(list: string): string[] {
  return Array.from(
    list.matchAll(/"([^"]+)"|`([^`]+)`|([\p{L}\d_$]+)(?![\p{L}\d_$.(])/gu),
    (match) => match[1] ?? match[2] ?? match[3]!,
  );
}

/** The columns that a message of MySQL or of SQLite names. */
export function columnsInMessage(message: string): string[] {
  const [, unique, foreign, value] =
    /^(?:\w+: )*UNIQUE constraint failed: (.*)|^Cannot add .* FOREIGN KEY \((.*?)\)|for column (\S+) at row \d+$/.exec(
      message,
    ) ?? [];
  return namesIn(unique ?? foreign ?? value?.split(".").at(-1) ?? "");
}
