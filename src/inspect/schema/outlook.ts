import { AUTHENTICATED } from "../../model/definition.js";
import { isPossible } from "../../plan/condition.js";
import type { Question } from "../../plan/judge.js";
import { type Plan, questionFor } from "../../plan/plan.js";
import { verdictsOn } from "../../plan/verdicts.js";

/** A plan's verdicts over all the records that there could be. */
export type Outlook = Pick<Plan, "definition" | "base" | "verdicts">;

const forStrangers = /* @__PURE__ */ new WeakMap<Plan, Outlook>();

/** A stranger owns nothing, so a field that is for owners is closed to one, and its name must not be told. */
export function outlookOf(plan: Plan): Outlook {
  if (plan.roles.has(AUTHENTICATED)) return plan;
  if (!forStrangers.has(plan)) {
    const { definition, base } = plan;
    const question = questionFor(definition, plan);
    const test: Question["test"] = (name, is) => {
      return definition.relations.get(name)?.ownership ? !is : question.test(name, is);
    };
    forStrangers.set(plan, { definition, base, verdicts: verdictsOn(definition, { ...question, test }) });
  }
  return forStrangers.get(plan)!;
}

/** Whether there is any record that a plan lets the actor read, or act on. */
export function isEverOpen(plan: Plan): boolean {
  return isPossible(outlookOf(plan).verdicts[0]!.visible);
}
