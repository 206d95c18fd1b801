import type { AnyPolicy } from "./policy.js";

/** The four scopes that every model has, and that custom scopes are made from. */
export type BaseScope = "read" | "create" | "update" | "delete";

export const BASE_SCOPES: readonly BaseScope[] = ["read", "create", "update", "delete"];

export function isWrite(base: BaseScope | undefined): boolean {
  return base === "create" || base === "update";
}

/** Whether a policy speaks of any of `scopes`, which are all made from `base`. */
export function covers(policy: AnyPolicy, base: BaseScope, scopes: readonly string[]): boolean {
  return policy.scopes.some(
    (name) => name === "*" || name === base || (name === "write" && isWrite(base)) || scopes.includes(name),
  );
}
