import type { Answer } from "../definition/relations.js";
import { type BaseScope, isWrite } from "../definition/scopes.js";
import type { Definition } from "../model/definition.js";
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
  /** The views made so far, by the answers of `relations`. */
  readonly views: Map<number | string, View>;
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
    verdicts.flatMap(({ masks, ...conditions }) => [
      ...Object.values(conditions),
      ...masks.map(({ when }) => when),
    ]),
  );
  const relations = [...definition.relations.keys()].filter((name) => named.includes(name));
  const mayStore = !isWrite(base) || admitted(definition, question);
  return { definition, base, scopes, roles, verdicts, relations, mayStore, views: new Map() };
}

/** The most plans and views that one model keeps. Roles come from outside, so their sets are endless. */
const CACHE_SIZE = 1000;

interface Cache {
  /** By scopes, then by roles. */
  readonly plans: Map<string, Map<bigint, Plan>>;
  /** For each role, one bit for each role that it gives. The lowest bit is for `authenticated`. */
  readonly bits: ReadonlyMap<unknown, bigint>;
  /** The plans that have views, also those that are no longer in `plans` but are still in use. */
  readonly viewed: Set<Plan>;
  size: number;
}

const caches = /* @__PURE__ */ new WeakMap<Definition, Cache>();

function cacheOf(definition: Definition): Cache {
  let cache = caches.get(definition);
  if (!cache) {
    const names = [...definition.roles.keys()];
    const bitsOf = (held: ReadonlySet<string>): bigint =>
      [...held].reduce((bits, role) => bits | (2n << BigInt(names.indexOf(role))), 0n);
    const bits = new Map([...definition.roles].map(([role, held]) => [role, bitsOf(held)]));
    caches.set(definition, (cache = { plans: new Map(), bits, viewed: new Set(), size: 0 }));
  }
  return cache;
}

/** A full cache starts again: plans in real use are back at once, and a hit costs no bookkeeping. */
function makeRoom(cache: Cache): void {
  if (++cache.size <= CACHE_SIZE) return;
  for (const plan of cache.viewed) plan.views.clear();
  cache.viewed.clear();
  cache.plans.clear();
  cache.size = 1;
}

/** The plan for an actor. `scopes` must be the model's, and of one base. */
export function planFor(definition: Definition, scopes: readonly string[], actor: unknown): Plan {
  const cache = cacheOf(definition);
  let roleKey = actor == null ? 0n : 1n;
  for (const role of rolesNamedBy(actor)) roleKey |= cache.bits.get(role) ?? 0n;
  // JSON, so that the scope "a,b" never shares a plan with the two scopes "a" and "b".
  const scopeKey = scopes.length === 1 && scopes[0]![0] !== "[" ? scopes[0]! : JSON.stringify(scopes);

  let plan = cache.plans.get(scopeKey)?.get(roleKey);
  if (!plan) {
    makeRoom(cache);
    plan = makePlan(definition, [...scopes], rolesHeld(definition, actor));
    cache.plans.set(scopeKey, (cache.plans.get(scopeKey) ?? new Map<bigint, Plan>()).set(roleKey, plan));
  }
  return plan;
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
    view = viewFrom(
      plan.definition.root,
      plan.verdicts,
      new Map(plan.relations.map((name, at) => [name, answers[at]])),
    );
    plan.views.set(key, view);
    cache.viewed.add(plan);
  }
  return view;
}
