// `only` is the one policy that also speaks of the record about to be stored, so it brings that test along.
import { checkArgument } from "../definition/definition-error.js";
import type { PlacementCheck } from "../definition/placement.js";
import { type Names, policy } from "../definition/policies.js";
import type { Policy } from "../definition/policy.js";
import { isMet, namesIn } from "../plan/condition.js";
import { answersByName } from "../plan/plan.js";
import { FOR_RELATIONS, loadedForRelations } from "../rows/for-relations.js";
import { overlay } from "../rows/related.js";
import { after, type Eventually, together } from "../support/eventually.js";
import type { Fields } from "../support/values.js";
import { askRelation } from "./relations.js";
import type { Run } from "./run.js";

/** Whether the `only` policies of a write hold for a record as it is to be stored. */
export function admitsRecord(run: Run, record: object): Eventually<boolean> {
  const { plan } = run.terms;
  const names = namesIn([plan.mayStore]);
  const answers = together(names.map((name) => askRelation(run, plan.definition, name, record)));
  return after(answers, (settled) => isMet(plan.mayStore, answersByName(names, settled)));
}

function admitsNewRecord(run: Run, value: Fields): Eventually<boolean> {
  const { existing, loadLinked } = run.terms;
  return after(loadLinked?.(value, existing), (linked) => {
    const fresh = { ...value, ...linked };
    const loaded = loadedForRelations(existing);
    const forRelations = loaded && { [FOR_RELATIONS]: () => ({ ...loaded, ...fresh }) };
    return admitsRecord(run, overlay(existing, { ...fresh, ...forRelations }));
  });
}

/**
 * Closes a whole record to everyone but `who`, whatever its fields allow. It grants nothing.
 *
 * @example only(["sameOrg", "staff"])
 */
export function only<const Who extends string, const Scope extends string = "*">(
  who: Names<Who>,
  scopes: Names<Scope> = "*" as Scope,
): NoInfer<Policy<Who, Scope>> {
  // Dropping what looks like the `also` of an allow would let in more than was meant.
  checkArgument(
    "only",
    arguments.length <= 2,
    "who and scopes alone, and write one only() for each further condition",
  );
  const checkPlace: PlacementCheck = (field, report) => {
    if (field.parent) report("only() works on models only", "Move it to the model's policies");
  };
  return policy({ type: "only", admits: admitsNewRecord, checkPlace }, who, scopes, []);
}
