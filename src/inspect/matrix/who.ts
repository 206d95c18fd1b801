// Conditions as the text of a matrix, such as `(admin or self) and not intern`. Saved files hold this text,
// so whatever is read here today must be read the same in every later release.
import { AUTHENTICATED } from "../../model/definition.js";
import { all, any, type Condition, type Test } from "../../plan/condition.js";
import { fact, partsOfFact } from "./facts.js";

const KEYWORDS = /^(?:and|or|not|in|scope|unknown|anyone|nobody)$/;
const BARE_NAME = /^[\w:./@-]+$/;
const MOST_DEPTH = 200;

function nameText(name: string): string {
  return BARE_NAME.test(name) && !KEYWORDS.test(name) ? name : JSON.stringify(name);
}

function testText(test: Test): string {
  const [sort, name] = partsOfFact(test.name);
  return `${test.is ? "" : "not "}${sort === "scope" ? "in scope " : sort === "unknown" ? "unknown " : ""}${nameText(name)}`;
}

/** Who comes first, then under which relations and scopes, then the exceptions. */
function rankOf(condition: Condition): number {
  if (typeof condition === "boolean") return 0;
  if (!("name" in condition))
    return ("all" in condition ? condition.all : condition.any).map(rankOf).reduce((a, b) => Math.min(a, b));
  return (
    (condition.is ? 0 : 4) + ["role", "relation", "scope", "unknown"].indexOf(partsOfFact(condition.name)[0])
  );
}

function isGroup(condition: Condition): boolean {
  return typeof condition === "object" && !("name" in condition);
}

function flatten(condition: Condition, mode: "all" | "any"): Condition[] {
  const parts = (condition as { readonly all?: Condition[]; readonly any?: Condition[] })[mode];
  return parts ? parts.flatMap((part) => flatten(part, mode)) : [condition];
}

/** The text of a condition. The order of its parts makes no difference to it. */
export function whoText(condition: Condition, isNested = false): string {
  if (typeof condition === "boolean") return condition ? "anyone" : "nobody";
  if ("name" in condition) return testText(condition);
  const mode = "all" in condition ? "all" : "any";
  const parts = flatten(condition, mode).map(
    (part) => `${rankOf(part)}${+isGroup(part)}${whoText(part, true)}`,
  );
  const texts = [...new Set(parts)].sort().map((ranked) => ranked.slice(2));
  const text = texts.join(mode === "all" ? " and " : " or ");
  return isNested && texts.length > 1 ? `(${text})` : text;
}

/** Names, by each way to write them. */
type Spellings = ReadonlyMap<string, string>;

/** The names that a model's conditions may use. */
export type Names = Readonly<Record<"roles" | "relations" | "scopes", Spellings>>;

function spellingsOf(names: Iterable<string>): Spellings {
  const spellings = new Map<string, string>();
  for (const name of names) spellings.set(nameText(name), name).set(JSON.stringify(name), name);
  return spellings;
}

export function namesOf(
  roles: Iterable<string>,
  relations: Iterable<string>,
  scopes: Iterable<string>,
): Names {
  return {
    roles: spellingsOf([AUTHENTICATED, ...roles]),
    relations: spellingsOf(relations),
    scopes: spellingsOf(scopes),
  };
}

/** Where the quoted name that opens at `start` ends. A regular expression would overflow its stack on a long one. */
function endOfQuoted(text: string, start: number): number | undefined {
  for (let at = start + 1; at < text.length; at += text[at] === "\\" ? 2 : 1)
    if (text[at] === '"') return at + 1;
  return undefined;
}

/** A quote that is never closed is the last token, since nothing can follow it. */
function tokensOf(text: string): string[] {
  const tokens: string[] = [];
  const word = /[\w:./@-]+|\S/g;
  for (let match = word.exec(text); match; match = word.exec(text)) {
    const end = match[0] === '"' ? endOfQuoted(text, match.index) : word.lastIndex;
    if (end === undefined) return [...tokens, '"'];
    tokens.push(text.slice(match.index, end));
    word.lastIndex = end;
  }
  return tokens;
}

/** The condition that a text spells. `refuse` is told what is wrong with any other text. */
export function parseWho(text: string, names: Names, refuse: (cause: string) => never): Condition {
  const tokens = tokensOf(text).reverse();
  const take = (word: string): boolean => tokens.at(-1) === word && !!tokens.pop();
  const stop = (token = tokens.at(-1)): never =>
    refuse(token ? `has ${token} out of place` : "ends too early");

  function name(spellings: Spellings): string {
    const token = tokens.at(-1) ?? stop();
    const found = spellings.get(token);
    if (found === undefined)
      return /^[()]$/.test(token) || KEYWORDS.test(token)
        ? stop()
        : refuse(`names ${token}, which is not declared`);
    tokens.pop();
    return found;
  }

  function term(depth: number): Condition {
    if (take("(")) {
      const inner = depth < MOST_DEPTH ? either(depth + 1) : refuse("is nested too deeply");
      return take(")") ? inner : stop();
    }
    if (take("anyone")) return true;
    if (take("nobody")) return false;
    if (take("unknown")) return fact("unknown", name(names.relations));
    const is = !take("not");
    if (take("in")) return take("scope") ? fact("scope", name(names.scopes), is) : stop();
    return names.relations.has(tokens.at(-1) ?? stop())
      ? fact("relation", name(names.relations), is)
      : fact("role", name(names.roles), is);
  }

  function series(word: string, part: () => Condition): Condition[] {
    const parts = [part()];
    while (take(word)) parts.push(part());
    return parts;
  }

  function either(depth: number): Condition {
    return any(series("or", () => all(series("and", () => term(depth)))));
  }

  const condition = either(0);
  return tokens.length > 0 ? stop() : condition;
}
