// Conditions as the text of a matrix, such as `(admin or self) and not intern`. Saved files hold this text,
// so whatever is read here today must be read the same in every later release.
import { AUTHENTICATED } from "../../model/definition.js";
import { all, any, type Condition, type Test } from "../../plan/condition.js";
import { fact, partsOfFact } from "./facts.js";

const KEYWORDS = /^(?:and|or|not|in|scope|unknown|anyone|nobody)$/;
const BARE_NAME = /^[\w:./@-]+$/;
const TOKEN = /"(?:[^"\\]|\\.)*"|[\w:./@-]+|\S/g;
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
    return Math.min(...("all" in condition ? condition.all : condition.any).map(rankOf));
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

/** The names that a model's conditions may use. */
export interface Names {
  readonly roles: readonly string[];
  readonly relations: readonly string[];
  readonly scopes: readonly string[];
}

/** The condition that a text spells. `refuse` is told what is wrong with any other text. */
export function parseWho(text: string, names: Names, refuse: (cause: string) => never): Condition {
  const tokens = (text.match(TOKEN) ?? []).reverse();
  const take = (word: string): boolean => tokens.at(-1) === word && !!tokens.pop();
  const stop = (token = tokens.at(-1)): never =>
    refuse(token ? `has ${token} out of place` : "ends too early");

  function name(...lists: (readonly string[])[]): string {
    const token = tokens.at(-1) ?? stop();
    const found = lists.flat().find((each) => token === nameText(each) || token === JSON.stringify(each));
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
    const holder = name([AUTHENTICATED], names.roles, names.relations);
    return fact(names.relations.includes(holder) ? "relation" : "role", holder, is);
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
