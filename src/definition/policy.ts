import type { Run } from "../collide/run.js";
import type { Slot, Writing } from "../collide/write/slot.js";
import type { masksOn, reservationsOn } from "../plan/judge.js";
import type { Awaitable, Eventually } from "../support/eventually.js";
import type { Fields } from "../support/values.js";
import type { ValueHook } from "./field.js";
import type { Hook } from "./hook.js";
import type { Placed } from "./placement.js";
import type { Refusal } from "./refusal.js";

/** Turns a value into the form that a `mask` policy shows. It must keep the value's type. */
export type Masker<Value> = (value: Value, hook: Hook) => Awaitable<Value>;

/**
 * Who may do what. `Who` and `Scope` are the names that it uses, so that a model can check them, and
 * `Value` is what its masker takes.
 */
export interface Policy<Who extends string = string, Scope extends string = string, Value = unknown> {
  readonly type: "allow" | "deny" | "mask" | "only" | "reserve";
  /** It applies to an actor who holds any of these roles or relations… */
  readonly who: readonly Who[];
  /** …and all of these. */
  readonly also: readonly Who[];
  readonly scopes: readonly Scope[];
  readonly masker?: (value: Value, hook: Hook) => unknown;
}

interface CommonMembers extends Placed {
  /** It cannot judge an update without the stored record. */
  readonly needsExisting?: boolean;
}

/** What `mask()` brings along. */
export interface MaskMembers extends CommonMembers {
  readonly type: "mask";
  readonly masker: ValueHook;
  readonly masksOn: typeof masksOn;
  /** Keeps a mask that is sent back from being stored. */
  refuseStale(run: Writing, slot: Slot, given: unknown): Refusal | undefined;
}

/** What `only()` brings along. */
export interface OnlyMembers extends CommonMembers {
  readonly type: "only";
  /** Puts the model's `only` policies to the record about to be stored. */
  admits(run: Run, value: Fields): Eventually<boolean>;
}

/** What `reserve()` brings along. */
export interface ReserveMembers extends CommonMembers {
  readonly type: "reserve";
  readonly values: readonly unknown[];
  /** Anyone may change or remove one of the values that is stored. */
  readonly leave: boolean;
  readonly reservationsOn: typeof reservationsOn;
  /** Refuses whatever in a write goes against any reserve of the model. */
  enforce(run: Writing, root: Slot): void;
}

export type PolicyMembers =
  (CommonMembers & { readonly type: "allow" | "deny" }) | MaskMembers | OnlyMembers | ReserveMembers;

/** A policy on a field of any type. */
export type AnyPolicy = Policy<string, string, never> & PolicyMembers;

export type PolicyOfType<Type extends AnyPolicy["type"]> = AnyPolicy & { readonly type: Type };

/** Whether a field's list judges it. A list of denies and reserves alone only adds to the inherited one. */
export function decides(policies: readonly AnyPolicy[] | undefined): boolean {
  return (
    !!policies &&
    (policies.length === 0 || policies.some(({ type }) => type !== "deny" && type !== "reserve"))
  );
}
