// Policies, maskers and relations, spelt as a developer wrote them.
import type { ValueHook } from "../definition/field.js";
import type { AnyPolicy } from "../definition/policy.js";
import type { AnyRelation } from "../definition/relations.js";

/** What stands for a function of the app's own, whose code cannot be compared. */
const CUSTOM = "custom";

function call(name: string, given: readonly unknown[]): string {
  return `${name}(${given.map((each) => JSON.stringify(each)).join(", ")})`;
}

/** `keepLast(4)` for a built-in. A masker of the app's own goes by its function's name. */
export function maskerText(masker: ValueHook): string {
  const { builtIn } = masker;
  return builtIn ? call(builtIn.name, builtIn.given ?? []) : masker.name || CUSTOM;
}

export function relationText({ ownership }: AnyRelation): string {
  if (!ownership) return CUSTOM;
  const { steps, actorKey } = ownership;
  return call("ownedBy", [steps.join("."), ...(actorKey === "id" ? [] : [actorKey])]);
}

/** Whether the text of a relation is that of an `ownedBy`. */
export function isOwnershipText(text: string): boolean {
  return text.startsWith("ownedBy(");
}

function namesText(names: readonly unknown[]): string {
  const quoted = names.map((name) => JSON.stringify(name)).join(", ");
  return names.length === 1 ? quoted : `[${quoted}]`;
}

export function policyText(policy: AnyPolicy): string {
  const { type, who, scopes, also, masker } = policy;
  if (policy.type === "reserve")
    return `reserve(${namesText(who)}, ${namesText(policy.values)}${policy.leave ? ", { leave: true }" : ""})`;
  const hasUsualScope = scopes.length === 1 && scopes[0] === (masker ? "read" : "*");
  const given = [
    namesText(who),
    ...(masker ? [maskerText(masker)] : []),
    ...(hasUsualScope && also.length === 0 ? [] : [namesText(scopes)]),
    ...also.map((name) => JSON.stringify(name)),
  ];
  return `${type}(${given.join(", ")})`;
}
