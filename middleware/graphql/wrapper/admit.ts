// Everything that happens before a wrapped resolver runs.
import {
  type ActorInput,
  AdapterInteraction,
  adopt,
  after,
  type Context,
  DEFAULT_LIMITS,
  type Eventually,
  type Fields,
} from "../../../src/adapter/index.js";
import { forbidden, notFound, refusedInput } from "../errors.js";
import type { Resolver } from "../types.js";
import { type Search, searchFilter, searchSort } from "./conditions.js";
import { inputOf, type Wrapping } from "./wrapping.js";

function checkConditions(
  { definition, filter, sort }: Wrapping,
  interaction: AdapterInteraction,
  args: Fields,
): void {
  if (filter.length + sort.length === 0) return;
  const search: Search = { definition, queryables: interaction.queryables, refused: [] };
  for (const name of filter) searchFilter(search, name, args[name]);
  for (const name of sort) searchSort(search, args[name], [name]);
  if (search.refused.length > 0) throw forbidden(search.refused.slice(0, DEFAULT_LIMITS.issues));
}

function collideArguments(
  wrapping: Wrapping,
  interaction: AdapterInteraction,
  args: Fields,
): Eventually<Fields> {
  const input = inputOf(wrapping);
  const collided = (data: unknown, toArguments: (value: Fields) => Fields): Eventually<Fields> =>
    after(interaction.collide(data), ({ ok, value, issues }) => {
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
  const blind = new AdapterInteraction(definition, options);
  checkConditions(wrapping, blind, args);
  if (!existing) {
    if (needsSight && wrapping.base === "read" && blind.isClosed()) throw forbidden();
    return collideArguments(wrapping, blind, args);
  }
  return after(adopt(existing(parent, args, context)), (record) => {
    if (record == null) throw notFound();
    const interaction = new AdapterInteraction(definition, { ...options, existing: record });
    return after(interaction.isHidden(), (isHidden) => {
      if (isHidden) throw notFound();
      return collideArguments(wrapping, interaction, args);
    });
  });
}
