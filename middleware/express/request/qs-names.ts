// qs, the "extended" parser, loses parts of names. It drops the `.url` of `links[0].url`, renumbers indices, and
// ends `stock["a]b"]` at the first bracket. The text that it was given still has them.
import { DEFAULT_LIMITS, type Fields, type FormEntries, isPlainObject } from "../../../src/adapter/index.js";

type Pair = readonly [name: string, value: unknown];

/** The key of its result under which qs puts a name. */
function rootOf(name: string): string {
  return /^[^[]+|(?<=^\[)[^\]]*/.exec(name)?.[0] ?? "";
}

function sentByRoot(text: string): Map<string, Pair[]> {
  const groups = new Map<string, Pair[]>();
  for (const pair of new URLSearchParams(`?${text}`)) {
    const root = rootOf(pair[0]);
    if (!groups.has(root)) groups.set(root, []);
    groups.get(root)!.push(pair);
  }
  return groups;
}

/** Older releases of qs make the JSON text in `title[fr]=b&title={"en":"a"}` a key of `title`, with the value true. */
function isTextAsKey(key: string, value: unknown, texts: ReadonlySet<unknown>): boolean {
  return value === true && key.trimStart().startsWith("{") && texts.has(key);
}

/** The values in what qs nested, each with the name that would lead to it. `texts` are the values that were sent. */
function flatten(name: string, value: unknown, texts: ReadonlySet<unknown>, depth = 1): Pair[] {
  const isNested = depth < DEFAULT_LIMITS.depth && (Array.isArray(value) || isPlainObject(value));
  const parts: [string, unknown][] = isNested ? Object.entries(value) : [];
  if (parts.length === 0) return [[name, value]];
  return parts.flatMap(([key, part]) =>
    isTextAsKey(key, part, texts)
      ? [[name, key] as const]
      : flatten(`${name}[${key}]`, part, texts, depth + 1),
  );
}

function areSame(some: readonly unknown[], others: readonly unknown[]): boolean {
  const counts = new Map<unknown, number>();
  for (const each of some) counts.set(each, (counts.get(each) ?? 0) + 1);
  for (const each of others) counts.set(each, (counts.get(each) ?? 0) - 1);
  return [...counts.values()].every((count) => count === 0);
}

const namesOf = (pairs: readonly Pair[]): string[] => pairs.map(([name]) => name);
const valuesOf = (pairs: readonly Pair[]): unknown[] => pairs.map(([, value]) => value);
const keysOf = (pairs: readonly Pair[]): string[] => pairs.flatMap(([name]) => name.split(/[[\]]/));

/** Whether the names as they were sent say more than what qs made of them. */
function hasLostNames(parsed: readonly Pair[], sent: readonly Pair[]): boolean {
  const names = namesOf(sent);
  if (names.some((name) => name.includes('["'))) return true;
  // `links[][site]` and `links[][url]` make one item in qs, and forms that use them rely on it.
  if (names.some((name) => name.includes("[]["))) return false;
  return names.some((name) => name.includes("[")) && !areSame(names, namesOf(parsed));
}

/** Whether nothing has added, removed, changed or renamed a value since it was sent. */
function isUntouched(parsed: readonly Pair[], sent: readonly Pair[]): boolean {
  const sentKeys = new Set(keysOf(sent));
  return (
    areSame(valuesOf(parsed), valuesOf(sent)) &&
    keysOf(parsed).every((key) => /^\d*$/.test(key) || sentKeys.has(key))
  );
}

/** The entries that qs put under one key of its result. */
function entriesUnder(root: string, value: unknown, sent: readonly Pair[]): readonly Pair[] {
  const parsed = flatten(root, value, new Set(valuesOf(sent)));
  if (hasLostNames(parsed, sent) && isUntouched(parsed, sent)) return sent;
  // qs makes a list of `stock[0]` and `stock[1]`, where the model may have a dictionary.
  return areSame(namesOf(parsed), namesOf(sent)) ? parsed : [[root, value]];
}

/** The entries of a parsed form or query, with the names in `text` wherever the parser lost a part of them. */
export function qsEntries(parsed: Fields, text: string): FormEntries {
  if (!/\[|%5B/i.test(text)) return Object.entries(parsed);
  const groups = sentByRoot(text);
  return Object.entries(parsed).flatMap(([root, value]) => {
    const sent = groups.get(root);
    return sent ? entriesUnder(root, value, sent) : [[root, value] as const];
  });
}
