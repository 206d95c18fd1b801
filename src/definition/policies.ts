import type { Awaitable } from "../support/eventually.js";
import { toList } from "../support/values.js";
import type { Hook } from "./hook.js";

/** Turns a value into the form that a `mask` policy shows. It must keep the value's type. */
export type Masker<Value> = (value: Value, hook: Hook) => Awaitable<Value>;

/**
 * Who may do what. `Who` and `Scope` are the names that it uses, so that a model can check them, and
 * `Value` is what its masker takes.
 */
export interface Policy<Who extends string = string, Scope extends string = string, Value = unknown> {
  readonly type: "allow" | "deny" | "mask" | "only";
  /** It applies to an actor who holds any of these roles or relations… */
  readonly who: readonly Who[];
  /** …and all of these. */
  readonly also: readonly Who[];
  readonly scopes: readonly Scope[];
  readonly masker?: (value: Value, hook: Hook) => unknown;
}

/** A policy on a field of any type. */
export type AnyPolicy = Policy<string, string, never>;

type Names<Name> = Name | readonly Name[];

function policy<Who extends string, Scope extends string, Value>(
  type: Policy["type"],
  who: Names<Who>,
  scopes: Names<Scope>,
  also: Who[],
  masker?: Masker<Value>,
): Policy<Who, Scope, Value> {
  return Object.freeze({
    type,
    who: Object.freeze([...toList(who)]),
    also: Object.freeze(also),
    scopes: Object.freeze([...toList(scopes)]),
    ...(masker && { masker }),
  });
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
  return policy("allow", who, scopes, also);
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
  return policy("deny", who, scopes, also);
}

/**
 * Shows a scalar through `masker` to those whom no `allow` lets read it.
 *
 * @example mask("support", keepLast(4))
 */
export function mask<
  const Who extends string,
  Value,
  const Scope extends string = "read",
  const Also extends string[] = [],
>(
  who: Names<Who>,
  masker: Masker<Value>,
  scopes: Names<Scope> = "read" as Scope,
  ...also: Also
): Policy<NoInfer<Who | Also[number]>, NoInfer<Scope>, Value> {
  return policy("mask", who, scopes, also, masker) as Policy<Who | Also[number], Scope, Value>;
}

/**
 * Closes a whole record to everyone but `who`, whatever its fields allow. It grants nothing.
 *
 * @example only(["sameOrg", "staff"])
 */
export function only<const Who extends string, const Scope extends string = "*">(
  who: Names<Who>,
  scopes: Names<Scope> = "*" as Scope,
): NoInfer<Policy<Who, Scope>> {
  return policy("only", who, scopes, []);
}

/** Whether a field's list judges it. A list of denies alone only adds to the inherited one. */
export function decides(policies: readonly AnyPolicy[] | undefined): boolean {
  return !!policies && (policies.length === 0 || policies.some(({ type }) => type !== "deny"));
}
