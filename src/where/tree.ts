// The one tree that every target translates: a `Where`, and the leaves that only stores and targets add.
import type { Order } from "../definition/matches/match.js";
import type { WhereTest } from "./types.js";

type WithoutRelation<Test> = Test extends { where: unknown } ? never : Omit<Test, "relation">;

/** `relation` is left out of the tests that come from a request: its filter, or its id. */
export type RowTest = { readonly path: readonly string[]; readonly relation?: string } & (
  | WithoutRelation<WhereTest>
  | { readonly op: "some" | "every"; readonly where: RowCondition }
  | { readonly op: "someScalar"; readonly test: RowTest }
  | { readonly op: "textOrder"; readonly order: Order; readonly text: string }
  | { readonly op: "contains" | "startsWith"; readonly text: string }
);

/** A relation that only its native form can stand for. */
export interface NativeTest {
  readonly native: string;
  readonly holds: boolean;
}

export type RowCondition =
  | boolean
  | RowTest
  | NativeTest
  | { readonly all: readonly RowCondition[] }
  | { readonly any: readonly RowCondition[] };

function group(mode: "all" | "any", conditions: readonly RowCondition[]): RowCondition {
  const decisive = mode === "any";
  const parts: RowCondition[] = [];
  for (const condition of conditions) {
    if (condition === decisive) return decisive;
    if (typeof condition === "boolean") continue;
    if (!decisive && "all" in condition) parts.push(...condition.all);
    else if (decisive && "any" in condition) parts.push(...condition.any);
    else parts.push(condition);
  }
  if (parts.length < 2) return parts[0] ?? !decisive;
  return decisive ? { any: parts } : { all: parts };
}

export function allOf(conditions: readonly RowCondition[]): RowCondition {
  return group("all", conditions);
}

export function anyOf(conditions: readonly RowCondition[]): RowCondition {
  return group("any", conditions);
}
