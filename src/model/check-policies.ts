import type { Report } from "../definition/definition-error.js";
import { type Field, isStructure } from "../definition/field.js";
import type { AnyPolicy } from "../definition/policy.js";
import { AUTHENTICATED, type Vocabulary } from "./definition.js";
import { checkDeclared } from "./vocabulary.js";

/** On create there is no stored record, so such an allow could never apply. */
function needsRelationOnCreate({ type, who, also, scopes }: AnyPolicy, vocabulary: Vocabulary): boolean {
  const isRelation = (name: string): boolean => vocabulary.relations.has(name);
  return (
    type === "allow" &&
    scopes.length > 0 &&
    scopes.every((scope) => vocabulary.scopes.get(scope) === "create") &&
    ((who.length > 0 && who.every(isRelation)) || also.some(isRelation))
  );
}

/** Reports what is wrong with a field's own policies. */
export function checkPolicies(field: Field, vocabulary: Vocabulary, report: Report): void {
  const holders = ["*", AUTHENTICATED, ...vocabulary.roles.keys(), ...vocabulary.relations.keys()];
  const scopes = ["*", "write", ...vocabulary.scopes.keys()];
  // An update can add to a structure, and then creates its parts with the stored record's relations.
  const isOutsideStructures = !field.parent || (!field.parent.parent && !isStructure(field));

  for (const policy of field.policies) {
    for (const name of [...policy.who, ...policy.also]) {
      checkDeclared("role or relation", String(name), holders, "roles or relations", report);
    }
    for (const name of policy.scopes) checkDeclared("scope", String(name), scopes, "scopes", report);
    if (isOutsideStructures && needsRelationOnCreate(policy, vocabulary)) {
      report(
        "an allow for create alone needs a relation, which never holds on create",
        "Allow a role, and add only() for the relation",
      );
    }
  }

  let holder: Field | undefined = field;
  // A reserve says nothing of who may use the field at all.
  while (holder && holder.judge !== holder && holder.policies.every(({ type }) => type === "reserve"))
    holder = holder.parent;
  if (!holder && field.parent && field.parts.length === 0) {
    report(
      "it has no policy, on it or above it",
      'Add one, such as allow("admin"), or policies: [] for no one',
    );
  }
}
