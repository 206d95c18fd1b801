// The one place where policies are judged. Everything else reads the verdicts.
import type { Field, ValueHook } from "../definition/field.js";
import { type AnyPolicy, ofType, type PolicyOfType } from "../definition/policy.js";
import { type BaseScope, covers } from "../definition/scopes.js";
import type { Definition } from "../model/definition.js";
import { all, any, type Condition } from "./condition.js";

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
  return ofType(field.policies, type).filter((policy) => covers(policy, base, scopes));
}

/** When the actor gets past every `only` of the model. */
export function admitted({ root }: Definition, question: Question): Condition {
  return all(policiesOf(root, "only", question).map((policy) => applies(policy, true, question)));
}

/** The ruling on each field, by its index. `entry` is when the actor is let into the record at all. */
export function judge(
  definition: Definition,
  question: Question,
  entry = admitted(definition, question),
): Ruling[] {
  const rulings: Ruling[] = [];
  const reading = question.base === "read";

  function rule(field: Field, inherited: Condition, undeniedAbove: Condition, passage: Condition): Ruling {
    const own = <Type extends AnyPolicy["type"]>(type: Type): PolicyOfType<Type>[] =>
      policiesOf(field, type, question);
    const undenied = all([undeniedAbove, ...own("deny").map((policy) => applies(policy, false, question))]);
    const listed =
      field.judge === field ? any(own("allow").map((policy) => applies(policy, true, question))) : inherited;
    const allowed = all([undenied, listed]);
    const granted = all([passage, allowed]);

    // A variant without fields still holds its poly's key, so it is judged like a scalar.
    if (!field.kind.partsAre || (field.position === "variant" && field.parts.length === 0)) {
      const open = field.readOnly && !reading ? false : granted;
      const masks = (reading && open !== true ? own("mask") : [])
        .map((policy) => ({
          when: all([passage, undenied, applies(policy, true, question)]),
          masker: policy.masker,
        }))
        .filter(({ when }) => when !== false);
      const visible = any([open, ...masks.map(({ when }) => when)]);
      return (rulings[field.index] = { allowed, granted, open, visible, masks });
    }

    const isGate = field.judge === field && field.position !== "record";
    const parts = field.parts.map((part) => rule(part, listed, undenied, isGate ? granted : passage));
    const visible = any(parts.map((part) => part.visible));
    // An item is read with its key, or it could not be sent back.
    const key = reading ? field.parts.find((part) => part.isKey) : undefined;
    if (key) rulings[key.index] = { ...rulings[key.index]!, open: visible, visible };
    const open = key ? visible : any(parts.map((part) => part.open));
    return (rulings[field.index] = { allowed, granted, open, visible, masks: [] });
  }

  rule(definition.root, false, true, entry);
  return rulings;
}
