// `mask` also speaks of input, which may be a mask that is sent back, so it brings that test along.
import { isScalar, type ValueHook } from "../definition/field.js";
import { BULLET } from "../definition/maskers.js";
import { checkPlacement, type PlacementCheck } from "../definition/placement.js";
import { type Names, policy } from "../definition/policies.js";
import type { Masker, Policy } from "../definition/policy.js";
import { Refusal } from "../definition/refusal.js";
import { masksOn } from "../plan/judge.js";
import { planFor } from "../plan/plan.js";
import { isThenable } from "../support/eventually.js";
import { toList } from "../support/values.js";
import type { Slot, Writing } from "./write/slot.js";

const STALE_MASK = new Refusal("masked", "must be entered in full, without the characters that hide it");

/** A mask from an older read, from another scope or from another record must not be stored as the real value. */
function refuseStale({ terms, past }: Writing, { field, origin }: Slot, given: unknown): Refusal | undefined {
  if (origin === "filled" || typeof given !== "string" || !given.includes(BULLET)) return undefined;
  if (past?.view[field.index]!.open) return undefined;
  const { definition } = terms.plan;
  const mayBeMasked = [...definition.scopes].some(
    ([scope, base]) =>
      base === "read" && planFor(definition, scope, terms.actor).verdicts[field.index]!.masks.length > 0,
  );
  return mayBeMasked ? STALE_MASK : undefined;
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
  const given: ValueHook = masker;
  const checkPlace: PlacementCheck = (field, report, bases) => {
    if (!isScalar(field)) report("mask() works on scalars only", "Put it on each scalar inside");
    else if (typeof masker !== "function") report("mask() has no masker", "Give it one, such as keepLast(4)");
    else checkPlacement(given, field, report, bases);
    if (toList(scopes).some((scope) => scope === "write" || (bases.get(scope) ?? "read") !== "read")) {
      report("mask() names a scope that is not a read scope", "Use allow() or deny() for that scope");
    }
  };
  const isOwn = typeof masker === "function" && !given.builtIn;
  const shows = isOwn ? guarded(masker as Masker<unknown>) : given;
  return policy<Who | Also[number], Scope, Value>(
    { type: "mask", masker: shows, masksOn, needsExisting: true, refuseStale, checkPlace },
    who,
    scopes,
    also,
  );
}
