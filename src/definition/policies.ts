import { toList } from "../support/values.js";
import type { Policy, PolicyMembers } from "./policy.js";

export type Names<Name> = Name | readonly Name[];

export function policy<Who extends string, Scope extends string, Value>(
  members: PolicyMembers,
  who: Names<Who>,
  scopes: Names<Scope>,
  also: Who[],
): Policy<Who, Scope, Value> {
  return Object.freeze({
    ...members,
    who: Object.freeze([...toList(who)]),
    also: Object.freeze(also),
    scopes: Object.freeze([...toList(scopes)]),
  }) as Policy<Who, Scope, Value>;
}

/**
 * Opens a field to anyone who holds one of `who` and all of `also`.
 *
 * @example allow("editor", "update", "sameOrg")
 */
export function allow<
  const Who extends string,
  const Scope extends string = "*",
  const Also extends string[] = [],
>(
  who: Names<Who>,
  scopes: Names<Scope> = "*" as Scope,
  ...also: Also
): NoInfer<Policy<Who | Also[number], Scope>> {
  return policy({ type: "allow" }, who, scopes, also);
}

/**
 * Closes a field, and all inside it, whatever else allows.
 *
 * @example deny("intern", "write")
 */
export function deny<
  const Who extends string,
  const Scope extends string = "*",
  const Also extends string[] = [],
>(
  who: Names<Who>,
  scopes: Names<Scope> = "*" as Scope,
  ...also: Also
): NoInfer<Policy<Who | Also[number], Scope>> {
  return policy({ type: "deny" }, who, scopes, also);
}
