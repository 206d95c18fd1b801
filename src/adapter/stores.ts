// What a store asks about a model and an interaction.
import { stateOf } from "../api/interaction.js";
import { startRun } from "../collide/collide.js";
import { admitsRecord } from "../collide/only.js";
import type { LinkLoader } from "../collide/terms.js";
import { mayStore } from "../collide/write/write.js";
import { DefinitionError, type Mistake } from "../definition/definition-error.js";
import type { Field } from "../definition/field.js";
import type { Clause } from "../definition/matches/match.js";
import { type BaseScope, isWrite } from "../definition/scopes.js";
import type { Definition } from "../model/definition.js";
import { type Condition, namesIn, substitute, type Test } from "../plan/condition.js";
import type { Eventually } from "../support/eventually.js";
import { reachedFrom } from "../support/reach.js";
import type { Fields } from "../support/values.js";
import { plainFunctionMistake } from "../where/natives.js";
import { spellOut } from "../where/row-condition.js";
import { simplify } from "../where/simplify.js";
import type { Target } from "../where/target.js";
import { translate } from "../where/translate.js";
import { AnyActor, recordVerdictForAnyActor } from "./any-actor.js";

/** Stored keys, each with those that are read inside it. The items of a list add no step. */
export type Reads = Map<string, Reads>;

function note(reads: Reads, steps: readonly string[]): Reads {
  return steps.reduce((above, step) => above.get(step) ?? above.set(step, new Map()).get(step)!, reads);
}

function noteClauses(reads: Reads, clauses: readonly Clause[]): void {
  for (const clause of clauses) {
    const inside = note(reads, clause.steps);
    if (clause.op === "some") noteClauses(inside, clause.clauses);
  }
}

/**
 * What the relations that decide something read: in a read, in a write, or in the `only` policies that the record
 * about to be stored must meet. `hasFunction` tells that one of them is a plain function, which may read anything.
 */
export function readsOf(
  { relations, fields, scopes }: Definition,
  purpose: "read" | "write" | "only",
): { reads: Reads; hasFunction: boolean } {
  const isRelevant = (scope: string): boolean =>
    scope === "*" ||
    purpose === "write" ||
    (purpose === "read" ? scopes.get(scope) === "read" : scope === "write" || isWrite(scopes.get(scope)));
  const names = fields
    .flatMap(({ policies }) => policies)
    .filter((policy) => (purpose !== "only" || policy.type === "only") && policy.scopes.some(isRelevant))
    .flatMap(({ who, also }) => [...who, ...also]);

  const found = { reads: new Map() as Reads, hasFunction: false };
  for (const [name, relation] of relations) {
    if (!names.includes(name)) continue;
    const { ownership, match } = relation;
    if (ownership) note(found.reads, ownership.steps);
    else if (match) noteClauses(found.reads, match.clauses);
    else found.hasFunction = true;
  }
  return found;
}

/** The stored keys at or inside which a `reserve` judges a write by what is stored. */
export function reservedKeysOf({ root }: Definition): string[] {
  const isReserved = ({ policies, isTransient }: Field): boolean =>
    !isTransient && policies.some(({ type }) => type === "reserve");
  return root.parts.filter((field) => reachedFrom(field).some(isReserved)).map(({ storedAs }) => storedAs);
}

export function purposeOf(interaction: unknown): { definition: Definition; base: BaseScope } {
  return stateOf(interaction).terms.plan;
}

/** Whether the interaction is a write whose `only` policies have a relation to put to the record. */
export function asksOnly(interaction: unknown): boolean {
  return stateOf(interaction).terms.plan.mayStore !== true;
}

/** Whether the interaction's `only` policies hold for a stored record. */
export function meetsOnly(interaction: unknown, record: object): Eventually<boolean> {
  return admitsRecord(startRun(stateOf(interaction).terms, true), record);
}

/** Whether the interaction's `only` policies hold for `existing` with `value` laid over it. */
export function mayStoreWith(
  interaction: unknown,
  existing: Fields | undefined,
  value: Fields,
  loadLinked: LinkLoader | undefined,
): Eventually<boolean> {
  return mayStore(startRun({ ...stateOf(interaction).terms, existing, loadLinked }, true), value);
}

/** Whether anyone's input, in any scope, can set a column. */
export function isWritable(definition: Definition, isColumn: (storedKey: string) => boolean): boolean {
  const writeScopes = [...definition.scopes].filter(([, base]) => isWrite(base)).map(([scope]) => [scope]);
  const anyone = new AnyActor(definition, writeScopes);
  return definition.root.parts.some(
    (field) => !field.isTransient && isColumn(field.storedAs) && anyone.mayWrite(field),
  );
}

function testsIn(condition: Condition): Test[] {
  const tests: Test[] = [];
  substitute(condition, (test) => (tests.push(test), test));
  return tests;
}

/** The mistakes that the row condition of some actor, in these read scopes, would throw. */
export function checkRowConditions<Out>(
  definition: Definition,
  scopes: readonly string[],
  target: Target<Out>,
  natives: object = {},
): Mistake[] {
  const verdict = simplify(recordVerdictForAnyActor(definition, scopes));
  const needed = namesIn([verdict]).filter(
    (name) => definition.relations.has(name) && !Object.hasOwn(natives, name),
  );
  return testsIn(verdict).flatMap((test) => {
    try {
      if (!needed.includes(test.name)) return [];
      translate(spellOut(test, definition, undefined), target, definition, ({ native }) => {
        throw plainFunctionMistake(definition, native);
      });
      return [];
    } catch (error) {
      if (error instanceof DefinitionError) return error.mistakes;
      throw error;
    }
  });
}
