// Reads a list's filter, sort and page from the URL itself, since query parsers differ and drop what they dislike.
import {
  convertSent,
  definitionOf,
  type Field,
  forbiddenAt,
  notAChoiceAt,
  type Queryable,
} from "../../../src/adapter/index.js";
import {
  allow,
  boolean,
  integer,
  type Issue,
  max,
  min,
  model,
  number,
  type Path,
  string,
} from "../../../src/index.js";
import type { ListCondition, ListOperator, ListQuery } from "./list-types.js";

const OPERATORS: readonly string[] = ["eq", "ne", "gt", "gte", "lt", "lte", "in"];

/** What each operator that has to be named takes, whatever the field. A part of a `choice` is none of its values. */
const OPERANDS = definitionOf(
  model({
    name: "Operands",
    policies: [],
    blueprints: { null: boolean(), contains: string(), startsWith: string() },
  }),
)!.root.inputs;

export const NAMED_OPERATORS: readonly string[] = [...OPERANDS.keys()];

export function areOperators(value: unknown): value is readonly ListOperator[] {
  return Array.isArray(value) && value.every((each) => OPERANDS.has(each as string));
}

/** The operators that a list takes for a field, where it names `named`. */
export function operatorsFor({ holds }: Field, named: readonly ListOperator[]): string[] {
  return [...OPERATORS, ...named.filter((op) => op === "null" || holds === "text")];
}

export const Paging = model({
  name: "Paging",
  policies: [allow("*")],
  blueprints: {
    limit: number({ default: 50, validators: [integer(), min(1), max(1000)] }),
    offset: number({ default: 0, validators: [integer(), min(0)] }),
  },
});
const paging = Paging.interact({ actor: null, scope: "create" });

// Databases refuse statements past some size, which would turn a client's mistake into the server's.
const MOST_CONDITIONS = 100;
const MOST_VALUES = 1000;
const LONGEST_SEARCH = 1000;

/** The field at a dotted path, if the actor may query it. */
type Lookup = (path: string) => Queryable | undefined;
/** What a route's list may be asked. */
export interface ListTerms {
  readonly lookup: Lookup;
  readonly operators: readonly ListOperator[];
}
type Refuse = (issue: Issue) => undefined;
type Pair = readonly [key: string, text: string];

function tooLarge(): Issue {
  const message = `must hold at most ${MOST_CONDITIONS} conditions and ${MOST_VALUES} values`;
  return { code: "limit", path: ["filter"], message };
}

function misspelt(parameter: string, spelling: string): Issue {
  return { code: "type", path: [parameter], message: `must be written as ${spelling}` };
}

/** Which of a list's parameters a key of the query string is meant for, well formed or not. */
export function listParameterOf(key: string): string | undefined {
  return /^(?:filter|sort|limit|offset)(?=$|[[.])/.exec(key)?.[0];
}

/** A copy, since stores are free to change what they are given. */
function pathOf({ storedPath }: Queryable): ListCondition["path"] {
  return [...storedPath] as [string, ...string[]];
}

function targetOf(
  key: string,
  { lookup, operators }: ListTerms,
  refuse: Refuse,
): [Queryable, op: string, Path] | undefined {
  // Clients spell the repeats of `in` as [in], [in][] or [in][0].
  const bare = key.replace(/(?<=\]\[in\])\[\d*\]$/, "");
  if (!/^filter(?:\[[^[\]]+\])+$/.test(bare))
    return refuse(misspelt("filter", "filter[field]=value or filter[field][operator]=value"));
  const steps = bare.slice("filter[".length, -1).split("][");
  const path = ["filter", ...steps];
  const whole = lookup(steps.join("."));
  if (whole) return [whole, "eq", path];
  const field = lookup(steps.slice(0, -1).join("."));
  if (!field) return refuse(forbiddenAt(path));
  const op = steps.at(-1)!;
  const known = operatorsFor(field.scalar, operators);
  return known.includes(op) ? [field, op, path] : refuse(notAChoiceAt(path, known));
}

function operandOf(
  { scalar }: Queryable,
  op: string,
  text: string,
  path: Path,
): ReturnType<typeof convertSent> {
  const operand = OPERANDS.get(op);
  if (operand && text.length > LONGEST_SEARCH)
    return { issue: { code: "limit", path, message: `must have at most ${LONGEST_SEARCH} characters` } };
  return convertSent(operand ?? scalar, text, path);
}

function readFilter(pairs: readonly Pair[], terms: ListTerms, refuse: Refuse): ListCondition[] | undefined {
  const conditions: { path: ListCondition["path"]; op: string; value: unknown }[] = [];
  const valuesIn = new Map<Queryable, unknown[]>();
  let valueCount = 0;
  for (const [key, text] of pairs) {
    const target = targetOf(key, terms, refuse);
    if (!target) continue;
    const [field, op, path] = target;
    const texts = op === "in" ? text.split(",") : [text];
    valueCount += texts.length;
    if (valueCount > MOST_VALUES) return refuse(tooLarge());
    const converted = texts.map((each) => operandOf(field, op, each, path));
    const values = converted.map(({ value }) => value);
    const issue = converted.find((each) => each.issue)?.issue;
    if (issue) refuse(issue);
    else if (op === "in" && valuesIn.has(field)) valuesIn.get(field)!.push(...values);
    else {
      if (op === "in") valuesIn.set(field, values);
      conditions.push({ path: pathOf(field), op, value: op === "in" ? values : values[0] });
    }
  }
  return conditions.length > MOST_CONDITIONS ? refuse(tooLarge()) : (conditions as ListCondition[]);
}

function readSort(pairs: readonly Pair[], lookup: Lookup, refuse: Refuse): ListQuery["sort"] {
  const sort = new Map<Queryable, ListQuery["sort"][number]>();
  for (const [key, text] of pairs) {
    if (!/^sort(?:\[\d*\])?$/.test(key)) {
      refuse(misspelt("sort", "sort=field,-field"));
      continue;
    }
    for (const term of text.split(",").map((each) => each.trim())) {
      if (term === "") continue;
      const name = term.replace(/^[+-]/, "");
      const field = lookup(name) ?? refuse(forbiddenAt(["sort", name]));
      // A second mention of a field has no ties left to break.
      if (field && !sort.has(field))
        sort.set(field, { path: pathOf(field), direction: term.startsWith("-") ? "desc" : "asc" });
    }
  }
  return [...sort.values()];
}

/** What a query string asks of a list. It is undefined if anything was added to `issues`. */
export function readList(search: string, terms: ListTerms, issues: Issue[]): ListQuery | undefined {
  const pairs = [...new URLSearchParams(`?${search}`)];
  const pairsOf = (name: string): Pair[] => pairs.filter(([key]) => listParameterOf(key) === name);
  const refuse: Refuse = (issue) => void issues.push(issue);
  // Anything but one plain value goes on as a list, which is no number.
  const single = (name: string): unknown => {
    const found = pairsOf(name);
    return found.length > 1 || found.some(([key]) => key !== name) ? found : found[0]?.[1];
  };

  const before = issues.length;
  const filter = readFilter(pairsOf("filter"), terms, refuse);
  const sort = readSort(pairsOf("sort"), terms.lookup, refuse);
  const page = paging.collide({ limit: single("limit"), offset: single("offset") });
  issues.push(...page.issues);
  return filter && page.ok && issues.length === before ? { filter, sort, ...page.value } : undefined;
}
