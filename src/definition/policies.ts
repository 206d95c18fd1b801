import { isThenable } from "../support/eventually.js";
import { toList } from "../support/values.js";
import { builtInOf } from "./built-in.js";
import { isScalar } from "./field.js";
import { checkPlacement, placedBy, type PlacementCheck } from "./placement.js";
import type { Masker, Policy } from "./policy.js";

export type Names<Name> = Name | readonly Name[];

export function policy<Who extends string, Scope extends string, Value>(
  type: Policy["type"],
  who: Names<Who>,
  scopes: Names<Scope>,
  also: Who[],
  more?: object,
): Policy<Who, Scope, Value> {
  return Object.freeze({
    type,
    who: Object.freeze([...toList(who)]),
    also: Object.freeze(also),
    scopes: Object.freeze([...toList(scopes)]),
    ...more,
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

const guards = /* @__PURE__ */ new WeakMap<object, Masker<unknown>>();

/** A masker that cannot change the stored `Date`, nor put another type in the value's place.  */
function guarded(masker: Masker<unknown>): Masker<unknown> {
  const guard: Masker<unknown> = (value, hook) => {
    const checked = (shown: unknown): unknown => {
      if (shown == null) return undefined;
      if (value instanceof Date ? shown instanceof Date : typeof shown === typeof value) return shown;
      throw new TypeError(
        `${hook.path.join(".")}: a masker returned another type than it was given. Keep the type.`,
      );
    };
    const shown = masker(value instanceof Date ? new Date(value) : value, hook);
    return isThenable(shown) ? shown.then(checked) : checked(shown);
  };
  // One for each masker, since the access matrix tells maskers apart by their identity and their name.
  if (!guards.has(masker)) guards.set(masker, Object.defineProperty(guard, "name", { value: masker.name }));
  return guards.get(masker)!;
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
  const checkPlace: PlacementCheck = (field, report, bases) => {
    if (!isScalar(field)) report("mask() works on scalars only", "Put it on each scalar inside");
    else if (typeof masker !== "function") report("mask() has no masker", "Give it one, such as keepLast(4)");
    else checkPlacement(masker, field, report, bases);
    if (toList(scopes).some((scope) => scope === "write" || (bases.get(scope) ?? "read") !== "read")) {
      report("mask() names a scope that is not a read scope", "Use allow() or deny() for that scope");
    }
  };
  return policy("mask", who, scopes, also, {
    masker: typeof masker === "function" && !builtInOf(masker) ? guarded(masker as Masker<unknown>) : masker,
    ...placedBy(checkPlace),
  });
}
