// The one place where policies are judged. Everything else reads the verdicts.
import type { Field, ValueHook } from "../definition/field.js";
import type { AnyPolicy, PolicyOfType } from "../definition/policy.js";
import { type BaseScope, covers } from "../definition/scopes.js";
import type { Definition } from "../model/definition.js";
import { all, any, type Condition } from "./condition.js";
import { foldUp } from "./fold.js";

/** What is being asked of the policies. */
export interface Question {
  readonly base: BaseScope;
  readonly scopes: readonly string[];
  /** When a role or a relation is known to hold (`is`), or known to fail. */
  readonly test: (name: string, is: boolean) => Condition;
}

export interface Mask {
  readonly when: Condition;
  readonly masker: ValueHook;
}

/** A reserve that binds the actor, unless it is `lifted`. */
export interface Reservation {
  readonly lifted: Condition;
  readonly policy: PolicyOfType<"reserve">;
}

/** What the policies of one scope say of one field. */
export interface Ruling {
  /** The list that judges it allows, and nothing denies. */
  readonly allowed: Condition;
  /** It is `allowed`, and no gate above it and no `only` is shut. */
  readonly granted: Condition;
  /** It is open and unmasked; for a structure, something inside is. */
  readonly open: Condition;
  /** It is open or masked; for a structure, something inside is. */
  readonly visible: Condition;
  /** Where it is not open, the first of these that applies is used. */
  readonly masks: readonly Mask[];
  /** On a write of a choice: its own reserves, and those of the list that it is the item of. */
  readonly reservations: readonly Reservation[];
}

/** What the policies on a field, and above it, say whatever is inside it. */
export interface Standing extends Pick<Ruling, "allowed" | "granted"> {
  /** One of its own allows applies. */
  readonly listed: Condition;
  /** Nothing on it or above it denies. */
  readonly undenied: Condition;
  /** No gate above it and no `only` is shut. */
  readonly passage: Condition;
}

/** When a policy is known to apply (`is`), or known not to. Its scopes are not looked at. */
export function applies({ who, also }: AnyPolicy, is: boolean, { test }: Pick<Question, "test">): Condition {
  const [some, every] = is ? [any, all] : [all, any];
  const held = (name: string): Condition => (name === "*" ? is : test(name, is));
  return every([some(who.map(held)), ...also.map(held)]);
}

/** A field's own policies of one type that speak of the question's scopes. */
export function policiesOf<Type extends AnyPolicy["type"]>(
  field: Field,
  type: Type,
  { base, scopes }: Question,
): PolicyOfType<Type>[] {
  return field.policies.filter(
    (policy): policy is PolicyOfType<Type> => policy.type === type && covers(policy, base, scopes),
  );
}

/** When the actor gets past every `only` of the model. */
export function admitted({ root }: Definition, question: Question): Condition {
  return all(policiesOf(root, "only", question).map((policy) => applies(policy, true, question)));
}

function isGate(field: Field): boolean {
  return field.judge === field && field.position !== "record";
}

function standingsOf({ fields }: Definition, question: Question, entry: Condition): Standing[] {
  const standings: Standing[] = [];
  for (const field of fields) {
    const own = (type: "allow" | "deny", is: boolean): Condition[] =>
      policiesOf(field, type, question).map((policy) => applies(policy, is, question));
    const above = field.parent && standings[field.parent.index]!;
    const passage = !above ? entry : isGate(field.parent!) ? above.granted : above.passage;
    const undenied = all([above?.undenied ?? true, ...own("deny", false)]);
    const listed = any(own("allow", true));
    const allowed = all([
      undenied,
      field.judge === field ? listed : !!field.judge && standings[field.judge.index]!.listed,
    ]);
    standings.push({ listed, undenied, passage, allowed, granted: all([passage, allowed]) });
  }
  return standings;
}

/** It comes with `mask()`, so a bundle without that goes without. */
export function masksOn(field: Field, { passage, undenied }: Standing, question: Question): Mask[] {
  return policiesOf(field, "mask", question)
    .map((policy) => ({
      when: all([passage, undenied, applies(policy, true, question)]),
      masker: policy.masker,
    }))
    .filter(({ when }) => when !== false);
}

/** It comes with `reserve()`. */
export function reservationsOn(field: Field, question: Question): Reservation[] {
  if (field.kind.name !== "choice") return [];
  return (field.position === "item" ? [field.parent!, field] : [field])
    .flatMap((holder) => policiesOf(holder, "reserve", question))
    .map((policy) => ({ lifted: applies(policy, true, question), policy }))
    .filter(({ lifted }) => lifted !== true);
}

/** A variant without fields still holds its poly's key, so it is judged like a scalar. */
function isLeaf({ kind, position, parts }: Field): boolean {
  return !kind.partsAre || (position === "variant" && parts.length === 0);
}

/** The ruling on each field, by its index. `entry` is when the actor is let into the record at all. */
export function judge(
  definition: Definition,
  question: Question,
  entry = admitted(definition, question),
): Ruling[] {
  const { fields } = definition;
  const reading = question.base === "read";
  const standings = standingsOf(definition, question, entry);
  const isShut = (field: Field): boolean => (reading ? field.isWriteOnly : field.readOnly);
  const leafOpen = (field: Field): Condition => !isShut(field) && standings[field.index]!.granted;
  const policies = fields.flatMap((field) => field.policies);
  const mask = policies.find((policy) => policy.type === "mask");
  const reserve = policies.find((policy) => policy.type === "reserve");
  const masks = fields.map((field) =>
    mask && reading && !isShut(field) && leafOpen(field) !== true
      ? mask.masksOn(field, standings[field.index]!, question)
      : [],
  );

  const visible = foldUp(fields, any, (field, parts) =>
    any(isLeaf(field) ? [leafOpen(field), ...masks[field.index]!.map(({ when }) => when)] : parts),
  );
  // An item is read with its key, or it could not be sent back.
  if (reading)
    for (const { isKey, index, parent } of fields) if (isKey) visible[index] = visible[parent!.index]!;
  const open = foldUp(fields, any, (field, parts) => {
    if (reading && (field.isKey || field.parts.some(({ isKey }) => isKey))) return visible[field.index]!;
    return isLeaf(field) ? leafOpen(field) : any(parts);
  });

  return standings.map(({ allowed, granted }, index) => ({
    allowed,
    granted,
    open: open[index]!,
    visible: visible[index]!,
    masks: masks[index]!,
    reservations: reserve?.reservationsOn(fields[index]!, question) ?? [],
  }));
}
