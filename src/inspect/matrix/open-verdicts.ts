// The verdicts of a model for every actor at once: roles and custom scopes are left as tests, like relations.
import type { Field, Mutable } from "../../definition/field.js";
import type { AnyPolicy } from "../../definition/policy.js";
import type { BaseScope } from "../../definition/scopes.js";
import { AUTHENTICATED, type Definition } from "../../model/definition.js";
import { all, any, type Condition, substitute, type Test } from "../../plan/condition.js";
import { admitted, type Question } from "../../plan/judge.js";
import { type FullVerdict, verdictsOn } from "../../plan/verdicts.js";
import { fact } from "./facts.js";

export function customScopesOf({ scopes }: Definition): [name: string, base: BaseScope][] {
  return [...scopes].filter(([name, base]) => name !== base);
}

function withPolicies(definition: Definition, restate: (policy: AnyPolicy) => AnyPolicy[]): Definition {
  const fields = definition.fields.map((field): Mutable<Field> => ({
    ...field,
    policies: field.policies.flatMap(restate),
  }));
  for (const field of fields) {
    field.parts = field.parts.map(({ index }) => fields[index]!);
    field.parent &&= fields[field.parent.index];
    field.repeats &&= fields[field.repeats.index];
    field.judge &&= fields[field.judge.index];
  }
  return { ...definition, root: fields[0]!, fields };
}

/** The verdicts of one base scope and of the scopes made from it. Their conditions test facts. */
export interface OpenVerdicts {
  readonly on: (field: Field) => FullVerdict;
  /** When the record gets past every `only`. */
  readonly admitted: Condition;
}

export function openVerdicts(given: Definition, base: BaseScope): OpenVerdicts {
  // A policy for a custom scope is one for its base that also needs "the interaction names this scope".
  // That stands in the policy as a name which is longer than any that the model declares.
  const prefix = [...given.roles.keys(), ...given.relations.keys(), AUTHENTICATED].join();
  const standIns = new Map<string, Test>();
  const standIn = (scope: string, is: boolean): string => {
    const name = `${prefix} ${is} ${scope}`;
    standIns.set(name, fact("scope", scope, is));
    return name;
  };
  const definition = withPolicies(given, (policy) => [
    policy,
    ...policy.scopes
      .filter((scope) => scope !== base && given.scopes.get(scope) === base)
      .map((scope) =>
        policy.type === "only"
          ? { ...policy, scopes: [base], who: [...policy.who, standIn(scope, false)] }
          : { ...policy, scopes: [base], also: [...policy.also, standIn(scope, true)] },
      ),
  ]);

  const toFact = ({ name, is }: Test): Condition => {
    const scope = standIns.get(name);
    if (scope) return { name: scope.name, is: scope.is === is };
    if (given.relations.has(name)) return fact("relation", name, is);
    if (name === AUTHENTICATED) return fact("role", name, is);
    // By the roles that an actor names, not those that it holds, so that a change to `inherits` shows.
    const givers = [...given.roles].filter(([, held]) => held.has(name));
    return (is ? any : all)(givers.map(([role]) => fact("role", role, is)));
  };
  const inFacts = (condition: Condition): Condition => substitute(condition, toFact);

  const question: Question = { base, scopes: [base], test: (name, is) => ({ name, is }) };
  const verdicts = verdictsOn(definition, question).map(({ masks, reservations, ...conditions }) => ({
    ...(Object.fromEntries(
      Object.entries(conditions).map(([name, when]) => [name, inFacts(when)]),
    ) as typeof conditions),
    reservations: reservations.map(({ lifted, policy }) => ({ lifted: inFacts(lifted), policy })),
    masks: masks.map(({ when, masker }) => ({ when: inFacts(when), masker })),
  }));
  return { on: ({ index }) => verdicts[index]!, admitted: inFacts(admitted(definition, question)) };
}
