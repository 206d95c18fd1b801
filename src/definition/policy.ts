import type { Awaitable } from "../support/eventually.js";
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

/** Whether a field's list judges it. A list of denies alone only adds to the inherited one. */
export function decides(policies: readonly AnyPolicy[] | undefined): boolean {
  return !!policies && (policies.length === 0 || policies.some(({ type }) => type !== "deny"));
}
