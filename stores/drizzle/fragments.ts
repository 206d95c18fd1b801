// Between the shared SQL fragments and Drizzle's `SQL`.
import { is, isSQLWrapper, Param, SQL, type SQLChunk, type SQLWrapper, StringChunk } from "drizzle-orm";
import { type Part, type Sql, sqlTarget, Untranslatable, widensInSilence } from "../../src/adapter/index.js";

export function hosted(host: SQLChunk): Sql {
  return sqlTarget.inserted({ host });
}

/** `db.query` gives its own table's alias to every column that it finds in a condition. It does not look in here. */
export function shielded(chunk: SQLChunk): Sql {
  const wrapper: SQLWrapper = { getSQL: () => new SQL([chunk]), shouldOmitSQLParens: () => true };
  return hosted(wrapper);
}

export function toDrizzle({ text, inserts }: Sql): SQL {
  const pieces = text.split(sqlTarget.GAP);
  const chunks: SQLChunk[] = [new StringChunk(pieces[0]!)];
  inserts.forEach((insert, at) => {
    chunks.push(
      "host" in insert ? (insert.host as SQLChunk) : new Param(insert.value),
      new StringChunk(pieces[at + 1]!),
    );
  });
  return new SQL(chunks);
}

export function conditionOf(part: Part<Sql>): SQL {
  return toDrizzle(sqlTarget.closed(part));
}

function isBlank(chunk: unknown): boolean {
  return is(chunk, SQL)
    ? chunk.queryChunks.every(isBlank)
    : is(chunk, StringChunk) && chunk.value.join("").trim() === "";
}

/** Drizzle's own subqueries leave out their clauses as undefined, so in those only a value counts. */
function holdsUndefined(chunk: unknown, isInSubquery: boolean): boolean {
  if (chunk === undefined) return !isInSubquery;
  if (is(chunk, Param)) return chunk.value === undefined;
  if (is(chunk, SQL)) return chunk.queryChunks.some((each) => holdsUndefined(each, isInSubquery));
  if (Array.isArray(chunk)) return chunk.some((each) => holdsUndefined(each, isInSubquery));
  return isSQLWrapper(chunk) && "toSQL" in chunk && holdsUndefined(chunk.getSQL(), true);
}

export function fromNative(condition: unknown): Sql {
  if (!is(condition, SQL))
    throw new Untranslatable("is not Drizzle's SQL", "Make it with eq(), and(), sql`` or the like");
  if (isBlank(condition) || holdsUndefined(condition, false)) throw widensInSilence();
  // Drizzle puts no parentheses around raw `a or b`.
  return sqlTarget.sql`(${hosted(condition)})`;
}
