// Everything that happens before a wrapped resolver runs.
import { InteractionState } from "../../../src/api/interaction.js";
import { builtInOf } from "../../../src/definition/built-in.js";
import type { ActorInput, Context } from "../../../src/definition/hook.js";
import type { Answer, Ownership } from "../../../src/definition/relations.js";
import { isPossible, substitute } from "../../../src/plan/condition.js";
import type { Plan } from "../../../src/plan/plan.js";
import { after, type Eventually } from "../../../src/support/eventually.js";
import type { Fields } from "../../../src/support/values.js";
import { forbidden, notFound, refusedInput } from "../errors.js";
import { eventually } from "../operation.js";
import type { Resolver } from "../types.js";
import { type Search, searchFilter, searchSort } from "./conditions.js";
import { inputOf, type Wrapping } from "./wrapping.js";

/** Whether there could be a record that exists for the actor. */
export function showsAnyRecord({ verdicts, definition }: Plan, actor: unknown): boolean {
  // `ownedBy` answers without a record where the actor has no id.
  const answerOf = (name: string): Answer =>
    builtInOf<Ownership>(definition.relations.get(name)!)?.answer(undefined, actor);
  return isPossible(
    substitute(verdicts[0]!.visible, (test) => (answerOf(test.name) === false ? !test.is : test)),
  );
}

function checkConditions(
  { definition, filter, sort }: Wrapping,
  state: InteractionState,
  args: Fields,
): void {
  if (filter.length + sort.length === 0) return;
  const search: Search = { definition, queryables: state.queryables, refused: [] };
  for (const name of filter) searchFilter(search, name, args[name]);
  for (const name of sort) searchSort(search, args[name], [name]);
  if (search.refused.length > 0) throw forbidden(search.refused.slice(0, state.terms.limits.issues));
}

function collideArguments(wrapping: Wrapping, state: InteractionState, args: Fields): Eventually<Fields> {
  const input = inputOf(wrapping);
  const collided = (data: unknown, toArguments: (value: Fields) => Fields): Eventually<Fields> =>
    after(state.collide(data, true), ({ ok, value, issues }) => {
      if (!ok) throw refusedInput(issues);
      return toArguments(value as Fields);
    });
  if (input === undefined) return wrapping.base === "read" ? args : collided(undefined, () => args);
  if (input !== false) return collided(args[input] ?? {}, (value) => ({ ...args, [input]: value }));

  const named = [...wrapping.pass, ...wrapping.filter, ...wrapping.sort];
  const those = (areNamed: boolean): Fields =>
    Object.fromEntries(Object.entries(args).filter(([name]) => named.includes(name) === areNamed));
  // The value comes last, so that a passed argument never stands in for a fixed field.
  return collided(those(false), (value) => ({ ...those(true), ...value }));
}

/** Whether the actor can act on `existing`, or at least see it. */
function isFound(state: InteractionState): Eventually<boolean> {
  return after(
    state.view(true),
    ([record]) => record.visible || after(state.view(true, state.readPlan), ([read]) => read.visible),
  );
}

/**
 * The arguments that the resolver may see, or throws why it may not run. With `needsSight`, a read is
 * refused to an actor for whom no record could exist.
 */
export function admit(
  wrapping: Wrapping,
  actor: ActorInput,
  needsSight: boolean,
  [parent, args, context]: Parameters<Resolver>,
): Eventually<Fields> {
  const { definition, scope, existing, setup } = wrapping;
  const options = { actor, scope, context: context as Context, unauthorized: setup.unauthorized };
  const blind = new InteractionState(definition, options);
  checkConditions(wrapping, blind, args);
  if (!existing) {
    if (needsSight && wrapping.base === "read" && !showsAnyRecord(blind.terms.plan, actor)) throw forbidden();
    return collideArguments(wrapping, blind, args);
  }
  return after(eventually(existing(parent, args, context)), (record) => {
    if (record == null) throw notFound();
    const state = new InteractionState(definition, { ...options, existing: record });
    return after(isFound(state), (found) => {
      if (!found) throw notFound();
      return collideArguments(wrapping, state, args);
    });
  });
}
