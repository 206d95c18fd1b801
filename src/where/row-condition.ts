// Turns a plan's verdict into a condition on rows. Policies are not judged again: only relations are spelt out.
import { stateOf } from "../api/interaction.js";
import type { Asker } from "../definition/matches/match.js";
import type { Definition } from "../model/definition.js";
import { type Condition, isPossible } from "../plan/condition.js";
import type { Plan } from "../plan/plan.js";
import { searchablesOf } from "../plan/queries.js";
import { type PathArgument, segmentsOf } from "../support/path.js";
import { suggest } from "../support/suggest.js";
import { relationTest } from "./relation-tests.js";
import { simplify } from "./simplify.js";
import { allOf, anyOf, type RowCondition } from "./tree.js";

/** By the dotted path of a field, which is undefined for the record. */
const simplified = /* @__PURE__ */ new WeakMap<Plan, Map<string | undefined, Condition>>();

/** When `can(path)` is true, for a field that a database can search. */
function fieldVerdict(plan: Plan, readPlan: Plan, path: string): Condition {
  const { name, root } = plan.definition;
  const searchables = searchablesOf(root);
  const scalar = searchables.get(path)?.scalar;
  if (!scalar) {
    throw new TypeError(
      `${name}: "${path}" is no stored scalar without get, set or compute, so it cannot be searched. ${suggest(path, searchables.keys())}.`,
    );
  }
  let field = scalar;
  while (field.position === "item") field = field.parent!;
  const { open } = plan.verdicts[field.index]!;
  if (isPossible(open) && !isPossible(readPlan.verdicts[scalar.index]!.open))
    throw new TypeError(`${name}: this actor never reads "${path}", so a search on it would reveal it.`);
  return open;
}

/** `natives` holds the names of the relations that have a native form. `asker` is undefined at set-up. */
export function spellOut(
  condition: Condition,
  definition: Definition,
  asker: Asker | undefined,
  natives: object = {},
): RowCondition {
  if (typeof condition === "boolean") return condition;
  if ("name" in condition) {
    const { name, is: holds } = condition;
    const relation = definition.relations.get(name)!;
    const test = Object.hasOwn(natives, name)
      ? undefined
      : relationTest(relation, { relation: name, holds, asker });
    return test ?? { native: name, holds };
  }
  const spell = (part: Condition): RowCondition => spellOut(part, definition, asker, natives);
  return "all" in condition ? allOf(condition.all.map(spell)) : anyOf(condition.any.map(spell));
}

export interface AskedCondition {
  readonly condition: RowCondition;
  readonly definition: Definition;
  readonly asker: Asker;
}

/** The condition under which `can(path)` is true of a row. */
export function rowConditionOf(interaction: unknown, path?: PathArgument, natives?: object): AskedCondition {
  const state = stateOf(interaction);
  const { plan, actor, context } = state.terms;
  const { definition } = plan;
  if (plan.base === "create")
    throw new TypeError(
      `${definition.name}: a create has no stored rows to filter. Use a read, update or delete scope.`,
    );

  let byPath = simplified.get(plan);
  if (!byPath) simplified.set(plan, (byPath = new Map<string | undefined, Condition>()));
  const dotted = path === undefined ? path : segmentsOf(path).join(".");
  let verdict = byPath.get(dotted);
  if (verdict === undefined) {
    verdict = simplify(
      dotted === undefined ? plan.verdicts[0]!.visible : fieldVerdict(plan, state.readPlan, dotted),
    );
    byPath.set(dotted, verdict);
  }
  const asker = { actor, context };
  return { condition: spellOut(verdict, definition, asker, natives), definition, asker };
}
