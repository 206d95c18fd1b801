// Finds the fields that a filter or a sort names. Whatever is not understood is refused, never dropped.
import { type Definition, type Fields, isPlainObject } from "../../../src/adapter/index.js";
import type { Path } from "../../../src/index.js";
import { isOperator } from "./operators.js";

/** One search through arguments. */
export interface Search {
  readonly definition: Definition;
  /** By dotted path. */
  readonly queryables: ReadonlyMap<string, unknown>;
  /** Where the arguments name something that the actor cannot query. */
  readonly refused: Path[];
}

const LOGIC = /^(?:AND|OR|NOT|_?(?:and|or|not))$/;
const DIRECTION = "(?:asc|desc)(?:ending)?(?:[_ ]nulls[_ ](?:first|last))?";
const IS_DIRECTION = /* @__PURE__ */ new RegExp(`^${DIRECTION}$`, "i");
const DIRECTION_KEY = /^(?:sort|direction|dir|order|_count)$/;
const DIRECTION_AT_END = /* @__PURE__ */ new RegExp(`[_ :]${DIRECTION}$`, "i");

const sentEntries = (object: Fields): [string, unknown][] =>
  Object.entries(object).filter(([, value]) => value !== undefined);

/** Going only where there is something to query, a hidden container is refused just like an unknown name. */
function leadsToQueryable({ queryables }: Search, path: string): boolean {
  return [...queryables.keys()].some((each) => each.startsWith(`${path}.`));
}

/** Under a field that holds an id, any other name could be a field of the record that the id stands for. */
function searchOperators(search: Search, value: unknown, at: Path): void {
  if (Array.isArray(value))
    return value.forEach((item, index) => searchOperators(search, item, [...at, index]));
  if (!isPlainObject(value)) return;
  for (const [key, inner] of sentEntries(value)) {
    if (isOperator(key)) searchOperators(search, inner, [...at, key]);
    else search.refused.push([...at, key]);
  }
}

function searchConditions(search: Search, value: unknown, at: Path, prefix: string): void {
  if (Array.isArray(value))
    return value.forEach((item, index) => searchConditions(search, item, [...at, index], prefix));
  if (value === null && prefix === "") return;
  if (!isPlainObject(value)) return void search.refused.push(at);

  for (const [key, inner] of sentEntries(value)) {
    const path = prefix + key;
    if (search.queryables.has(path)) searchOperators(search, inner, [...at, key]);
    else if (LOGIC.test(key) && !search.definition.fields.some((field) => field.path === path))
      searchConditions(search, inner, [...at, key], prefix);
    else if (leadsToQueryable(search, path)) searchConditions(search, inner, [...at, key], `${path}.`);
    else search.refused.push([...at, key]);
  }
}

/** An argument that holds no names, such as `email: "…"`, is a condition on the field that it is named after. */
export function searchFilter(search: Search, name: string, value: unknown): void {
  if (value === undefined) return;
  const values = [value].flat(Infinity);
  if (values.some(isPlainObject)) return searchConditions(search, value, [name], "");
  const isField = search.definition.fields.some(({ path }) => path === name);
  const isEmpty = values.every((each) => each === null);
  if (!search.queryables.has(name) && (isField || !isEmpty)) search.refused.push([name]);
}

const spelling = (text: string): string => text.replace(/[_.]/g, "").toLowerCase();

/** `CREATED_AT_DESC` is `createdAt`. Where text could mean several fields, each must be queryable. */
function isSortable({ definition, queryables }: Search, text: string): boolean {
  const whole = text.trim().replace(/^[+-]/, "");
  const name = whole.replace(DIRECTION_AT_END, "");
  if (name === whole && queryables.has(name)) return true;
  const meant = definition.fields.filter(({ path }) => [name, whole].map(spelling).includes(spelling(path)));
  return meant.length > 0 && meant.every(({ path }) => queryables.has(path));
}

/** Any other text in its place could be the name of a field. */
function isDirection(value: unknown): boolean {
  if (typeof value === "string") return IS_DIRECTION.test(value) || /^(?:first|last)$/i.test(value);
  return value == null || typeof value === "number" || typeof value === "boolean";
}

/**
 * A direction, alone or with its options: `{ sort: "asc", nulls: "last" }`. Under a field that holds an id, any
 * other name could be a field of the record that the id stands for.
 */
function isOrder(value: unknown): boolean {
  if (!isPlainObject(value)) return isDirection(value);
  const entries = sentEntries(value);
  const hasDirection = entries.some(([key, inner]) => DIRECTION_KEY.test(key) && inner !== null);
  return entries.every(([key, inner]) => {
    if (DIRECTION_KEY.test(key)) return isDirection(inner);
    if (IS_DIRECTION.test(key)) return typeof inner === "boolean" || inner === null;
    const isOption =
      key === "nulls" ||
      key === "missing" ||
      (hasDirection && (key === "priority" || typeof inner === "boolean"));
    return isOption && isDirection(inner) && !IS_DIRECTION.test(String(inner));
  });
}

export function searchSort(search: Search, value: unknown, at: Path, prefix = ""): void {
  if (value == null) return;
  if (Array.isArray(value))
    return value.forEach((item, index) => searchSort(search, item, [...at, index], prefix));
  if (!isPlainObject(value)) {
    const isAllowed =
      prefix === "" &&
      typeof value === "string" &&
      value.split(",").every((text) => isSortable(search, text));
    return isAllowed ? undefined : void search.refused.push(at);
  }

  const namesField =
    prefix === "" && value.field != null && !(search.queryables.has("field") && isOrder(value.field));
  for (const [key, inner] of sentEntries(value)) {
    const path = prefix + key;
    const isKnown =
      search.queryables.has(path) || (namesField && /^(?:direction|dir|order|nulls)$/.test(key));
    if (namesField && key === "field") searchSort(search, inner, [...at, key]);
    else if (isKnown && isOrder(inner)) continue;
    else if (leadsToQueryable(search, path)) searchSort(search, inner, [...at, key], `${path}.`);
    else search.refused.push([...at, key]);
  }
}
