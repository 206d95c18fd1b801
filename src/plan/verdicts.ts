import { type Field, isStructure } from "../definition/field.js";
import type { BaseScope } from "../definition/scopes.js";
import type { Definition } from "../model/definition.js";
import { all, any, type Condition, substitute } from "./condition.js";
import { admitted, judge, type Mask, type Question, type Ruling } from "./judge.js";

/** What an actor may do with one field, and under which conditions. */
export interface Verdict<When = Condition> {
  /** It may be read unmasked, or written. For a structure, something inside may. */
  readonly open: When;
  /** It is open or masked. For the record: it exists for this actor. */
  readonly visible: When;
  /** On a write: it is open as a part of something new, which on create is everything. */
  readonly openWhenNew: When;
  /** On an update: this structure may be brought into being. */
  readonly adds: When;
  /** On an update: every part may be updated, and none is read masked. */
  readonly commands: When;
  /** On an update: the structure, or an item or entry of it, may be removed. */
  readonly removes: When;
}

/** A verdict with the masks to choose from where the field is visible and not open. */
export interface FullVerdict extends Verdict {
  readonly masks: readonly Mask[];
}

function plainVerdict({ open, visible, masks }: Pick<Ruling, "open" | "visible" | "masks">): FullVerdict {
  return { open, visible, masks, openWhenNew: open, adds: false, commands: false, removes: false };
}

function onCreate(definition: Definition, question: Question): FullVerdict[] {
  const isRelation = (name: string): boolean => definition.relations.has(name);
  // Nothing is stored yet, so every relation fails; but `only` puts its relations to the finished record.
  const test: Question["test"] = (name, is) => (isRelation(name) ? !is : question.test(name, is));
  const entry = substitute(admitted(definition, question), (each) => isRelation(each.name) || each);
  return judge(definition, { ...question, test }, entry).map(plainVerdict);
}

/** A record is deleted whole, so the model's own policies speak for every field. */
function onDelete(definition: Definition, question: Question): FullVerdict[] {
  const { granted } = judge(definition, question)[0]!;
  const verdict = plainVerdict({ open: granted, visible: granted, masks: [] });
  return definition.fields.map(() => verdict);
}

/** Parts that no one updates do not stand in the way of command. */
function isAside(field: Field): boolean {
  // Except a ref as a variant of list items: replacing the list would lose those items.
  const isLinkedItem =
    field.position === "variant" && field.parent?.position === "item" && !field.parent.readOnly;
  return field.isKey || (field.readOnly && !isLinkedItem);
}

function onUpdate(definition: Definition, question: Question): FullVerdict[] {
  const updating = judge(definition, question);
  const also = (base: BaseScope): Ruling[] => judge(definition, { ...question, base, scopes: [base] });
  const [creating, reading, deleting] = [also("create"), also("read"), also("delete")];
  const verdicts: FullVerdict[] = [];

  function decide(field: Field): FullVerdict {
    const { index } = field;
    const { open: updatable, granted } = updating[index]!;
    const parts = field.parts.map(decide);
    const isInStructure = field.parent?.parent !== undefined;
    const isBranch = isStructure(field) && field.position !== "record";
    const openWhenNew = isBranch || isInStructure ? any([updatable, creating[index]!.open]) : updatable;

    const commands =
      parts.length > 0
        ? all(field.parts.map((part, at) => isAside(part) || parts[at]!.commands))
        : isInStructure && all([updatable, readsUnmasked(reading[index]!)]);
    // With no list of its own or above it, a structure is as good as its parts.
    const adds = isBranch && all([field.judge ? granted : commands, openWhenNew]);
    const open = any([updatable, adds, ...parts.map((part) => part.open)]);
    const removes = isBranch && any([commands, deleting[index]!.allowed]);
    return (verdicts[index] = { open, visible: open, masks: [], openWhenNew, adds, commands, removes });
  }

  decide(definition.root);
  return verdicts;
}

/** When a field is surely not read masked: it is open, or none of its masks can apply. */
function readsUnmasked({ open, masks }: Ruling): Condition {
  return any([open, all(masks.map(({ when }) => knownToFail(when)))]);
}

function knownToFail(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  if ("name" in condition) return { name: condition.name, is: !condition.is };
  return "all" in condition ? any(condition.all.map(knownToFail)) : all(condition.any.map(knownToFail));
}

/** The verdict on each field of a model, by its index. */
export function verdictsOn(definition: Definition, question: Question): FullVerdict[] {
  if (question.base === "read") return judge(definition, question).map(plainVerdict);
  return { create: onCreate, update: onUpdate, delete: onDelete }[question.base](definition, question);
}
