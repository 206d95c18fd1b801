// The facts that a matrix's conditions test. A test's name carries its sort, so that a role and a relation
// of one name, in two matrices, are never taken for each other.
import { AUTHENTICATED } from "../../model/definition.js";
import { all, any, type Condition, type Test } from "../../plan/condition.js";

/**
 * - `role`: the actor names this role. `authenticated` counts as one.
 * - `relation`: it is known to hold, or known to fail.
 * - `unknown`: this relation is neither.
 * - `scope`: the interaction names this custom scope.
 */
export type Sort = "role" | "relation" | "unknown" | "scope";

export function factName(sort: Sort, name: string): string {
  return `${sort} ${name}`;
}

export function fact(sort: Sort, name: string, is = true): Test {
  return { name: factName(sort, name), is };
}

export function partsOfFact(text: string): [sort: Sort, name: string] {
  const space = text.indexOf(" ");
  return [text.slice(0, space) as Sort, text.slice(space + 1)];
}

export const SIGNED_IN = /* @__PURE__ */ factName("role", AUTHENTICATED);

/** Met exactly where `condition` is not, an unknown relation included. */
export function unmet(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  if ("all" in condition) return any(condition.all.map(unmet));
  if ("any" in condition) return all(condition.any.map(unmet));
  const [sort, name] = partsOfFact(condition.name);
  if (sort === "unknown") return any([fact("relation", name), fact("relation", name, false)]);
  return any([fact(sort, name, !condition.is), sort === "relation" && fact("unknown", name)]);
}
