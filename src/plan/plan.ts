import type { ReserveMembers } from "../definition/policy.js";
import type { Answer } from "../definition/relations.js";
import { type BaseScope, isWrite } from "../definition/scopes.js";
import type { Definition } from "../model/definition.js";
import { toList } from "../support/values.js";
import { rolesHeld, rolesNamedBy } from "./actor.js";
import { type Condition, namesIn, type Test } from "./condition.js";
import { admitted, type Question } from "./judge.js";
import { type FullVerdict, verdictsOn } from "./verdicts.js";
import { type View, viewFrom } from "./view.js";

/** A model, a scope and a set of roles, resolved. All that is left to decide is each record's relations. */
export interface Plan {
  readonly definition: Definition;
  readonly base: BaseScope;
  readonly scopes: readonly string[];
  readonly roles: ReadonlySet<string>;
  /** By field index. The record's own comes first. */
  readonly verdicts: readonly FullVerdict[];
  /** The relations that the verdicts depend on. No other needs to run. */
  readonly relations: readonly string[];
  /** On a write: what the record about to be stored must meet. */
  readonly mayStore: Condition;
  /** Any one of the reserves that may bind the actor. Each brings the step that enforces all. */
  readonly reserve: ReserveMembers | undefined;
  /** The views made so far, by the answers of `relations`. */
  readonly views: Map<number | string, View>;
  /** Where the executor keeps the function that runs it. */
  compiled: unknown;
}

/** The question with its roles answered, and its relations left as tests. */
export function questionFor(
  definition: Definition,
  { base, scopes, roles }: Pick<Plan, "base" | "scopes" | "roles">,
): Question {
  // One object for each test, so that conditions can drop their repeats.
  const tests = new Map<string, Test[]>();
  for (const name of definition.relations.keys())
    tests.set(
      name,
      [false, true].map((is) => ({ name, is })),
    );
  return { base, scopes, test: (name, is) => tests.get(name)?.[+is] ?? roles.has(name) === is };
}

function makePlan(definition: Definition, scopes: readonly string[], roles: ReadonlySet<string>): Plan {
  const base = definition.scopes.get(scopes[0]!)!;
  const question = questionFor(definition, { base, scopes, roles });
  const verdicts = verdictsOn(definition, question);
  const named = namesIn(
    verdicts.flatMap(({ masks, reservations, ...conditions }) => [
      ...Object.values(conditions),
      ...masks.map(({ when }) => when),
      ...reservations.map(({ lifted }) => lifted),
    ]),
  );
  const relations = [...definition.relations.keys()].filter((name) => named.includes(name));
  const mayStore = !isWrite(base) || admitted(definition, question);
  return {
    definition,
    base,
    scopes,
    roles,
    verdicts,
    relations,
    mayStore,
    reserve: verdicts.flatMap(({ reservations }) => reservations)[0]?.policy,
    views: new Map(),
    compiled: undefined,
  };
}

/** The most plans and views that one model keeps. Roles come from outside, so their sets are endless. */
const CACHE_SIZE = 1000;

interface Cache {
  /** By scopes, then by roles. */
  readonly plans: Map<string, Map<number | string, Plan>>;
  /** A bit for each role. The lowest is left for `authenticated`. */
  readonly bits: ReadonlyMap<unknown, number>;
  /** The plans that have views, also those that are no longer in `plans` but are still in use. */
  readonly viewed: Set<Plan>;
  size: number;
}

function cacheOf(definition: Definition): Cache {
  return (definition.planCache ??= emptyCache(definition)) as Cache;
}

function emptyCache({ roles }: Definition): Cache {
  return {
    plans: new Map(),
    bits: new Map([...roles.keys()].map((role, at) => [role, 2 << at])),
    viewed: new Set(),
    size: 0,
  };
}

/** A full cache starts again: plans in real use are back at once, and a hit costs no bookkeeping. */
function makeRoom(cache: Cache): void {
  if (++cache.size <= CACHE_SIZE) return;
  for (const plan of cache.viewed) plan.views.clear();
  cache.viewed.clear();
  cache.plans.clear();
  cache.size = 1;
}

/** The same for two actors only if they name the same declared roles. A number is quicker, where the roles fit in one. */
function roleKeyOf({ bits }: Cache, actor: unknown): number | string {
  if (actor == null) return 0;
  const named = rolesNamedBy(actor);
  if (bits.size > 30)
    return JSON.stringify([...new Set(named.filter(bits.has.bind(bits)) as string[])].sort());
  let key = 1;
  for (const role of named) key |= bits.get(role) ?? 0;
  return key;
}

/** The plan for an actor. The scope or scopes must be the model's, and of one base. */
export function planFor(definition: Definition, scope: string | readonly string[], actor: unknown): Plan {
  const cache = cacheOf(definition);
  const roleKey = roleKeyOf(cache, actor);
  const only = typeof scope === "string" ? scope : scope.length === 1 ? scope[0]! : "[";
  // JSON, so that the scope "a,b" never shares a plan with the two scopes "a" and "b".
  const scopeKey = only[0] === "[" ? JSON.stringify(toList(scope)) : only;

  let plan = cache.plans.get(scopeKey)?.get(roleKey);
  if (!plan) {
    makeRoom(cache);
    plan = makePlan(definition, [...toList(scope)], rolesHeld(definition, actor));
    cache.plans.set(
      scopeKey,
      (cache.plans.get(scopeKey) ?? new Map<number | string, Plan>()).set(roleKey, plan),
    );
  }
  return plan;
}

export function answersByName(names: readonly string[], answers: readonly Answer[]): Map<string, Answer> {
  return new Map(names.map((name, at) => [name, answers[at]]));
}

/** The view of a record, given the answer of each of the plan's relations. With no answers, all are unknown. */
export function viewFor(plan: Plan, answers: readonly Answer[]): View {
  // One base-3 digit for each answer, for as long as a number can hold them.
  let digits = 0;
  for (const answer of answers) digits = digits * 3 + (answer === undefined ? 0 : answer ? 1 : 2);
  const key = answers.length > 30 ? answers.join() : digits;

  let view = plan.views.get(key);
  if (!view) {
    const cache = cacheOf(plan.definition);
    makeRoom(cache);
    view = viewFrom(plan.definition.fields, plan.verdicts, answersByName(plan.relations, answers));
    plan.views.set(key, view);
    cache.viewed.add(plan);
  }
  return view;
}
