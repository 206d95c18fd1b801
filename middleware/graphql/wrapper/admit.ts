// Everything that happens before a wrapped resolver runs.
import {
  AdapterInteraction,
  adopt,
  after,
  type Eventually,
  type Fields,
} from "../../../src/adapter/index.js";
import type { Path } from "../../../src/index.js";
import { delegatedMistake } from "../delegation.js";
import { forbidden, notFound, unlessError } from "../errors.js";
import type { AnyField } from "../results.js";
import { optionsFor } from "../settings.js";
import { objectBehind } from "../stand-in.js";
import type { Admitted, Call } from "../types.js";
import { type Search, searchFilter, searchSort } from "./conditions.js";
import { delegationTestFor } from "./delegated.js";
import { collideInput } from "./input.js";
import { argumentsLiteral } from "./literals.js";
import { withoutPassed } from "./pass.js";
import type { Rule } from "./rule.js";

/** What the resolver is given. */
type Admission = Pick<Admitted, "actor" | "existing" | "collision" | "interaction"> & {
  readonly args: Fields;
};

/** Where the filters and sorts among the arguments name something that the actor cannot query. */
function refusedConditions(rule: Rule, interaction: AdapterInteraction, args: Fields): Path[] {
  const { definition, filter, sort, passInside, settings } = rule;
  if (filter.length + sort.length === 0) return [];
  const search: Search = { definition, queryables: interaction.queryables, refused: [] };
  const conditions = withoutPassed(args, passInside) as Fields;
  for (const name of filter) searchFilter(search, name, conditions[name]);
  for (const name of sort) searchSort(search, conditions[name], [name]);
  return search.refused.slice(0, settings.limits.issues);
}

/**
 * What the resolver may see, or throws why it may not run. With `needsSight`, a read is refused to an actor
 * for whom no record could exist.
 */
export function admit(rule: Rule, field: AnyField, needsSight: boolean, call: Call): Eventually<Admission> {
  const [parent, args, context, info] = call;
  const { definition, scope, base, settings } = rule;
  return after(settings.actorIn(context, info), (actor) => {
    const options = optionsFor(settings, { actor, scope, context }, base === "read");
    const literal = base === "read" ? undefined : argumentsLiteral(info);
    const write = { rule, field, messages: options.messages, literal };
    const takeInput = (asked: AdapterInteraction, existing?: object): Eventually<Admission> =>
      after(collideInput({ ...write, interaction: asked }, args), (input) => ({
        ...input,
        actor: actor as Admitted["actor"],
        existing,
        interaction: asked.interaction,
      }));

    const withoutRecord = new AdapterInteraction(definition, options);
    const refused = refusedConditions(rule, withoutRecord, args);
    if (refused.length > 0) throw forbidden(options.messages, refused);
    if (!rule.existing) {
      if (needsSight && base === "read" && withoutRecord.isClosed()) throw forbidden(options.messages);
      return takeInput(withoutRecord);
    }
    return after(adopt(rule.existing(objectBehind(parent), args, context)), (existing) => {
      if (existing == null) throw notFound();
      const isRead = base === "update" || definition.relations.size > 0;
      if (delegationTestFor(call)(unlessError(existing)) && isRead) throw delegatedMistake(definition.name);
      const withRecord = new AdapterInteraction(definition, { ...options, existing });
      return after(withRecord.isHidden(), (isHidden) => {
        if (isHidden) throw notFound();
        return takeInput(withRecord, existing);
      });
    });
  });
}
