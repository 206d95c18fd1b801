// What updating a structure takes: adding to it, removing from it, and replacing it.
import { type Field, isStructure } from "../definition/field.js";
import type { BaseScope } from "../definition/scopes.js";
import type { Definition } from "../model/definition.js";
import { all, any, type Condition } from "./condition.js";
import { judge, type Question, type Ruling } from "./judge.js";
import type { FullVerdict } from "./verdicts.js";

/** Parts that no one updates do not stand in the way of command. */
function isAside(field: Field): boolean {
  // Except a ref as a variant of list items: replacing the list would lose those items.
  const isLinkedItem =
    field.position === "variant" && field.parent?.position === "item" && !field.parent.readOnly;
  return field.isKey || (field.readOnly && !isLinkedItem);
}

function keysIn(field: Field): Field[] {
  return field.isKey ? [field] : field.readOnly ? [] : field.parts.flatMap(keysIn);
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

export function judgeUpdatesOfStructures(definition: Definition, question: Question): FullVerdict[] {
  const updating = judge(definition, question);
  const also = (base: BaseScope): Ruling[] => judge(definition, { ...question, base, scopes: [base] });
  const [creating, reading, deleting] = [also("create"), also("read"), also("delete")];
  const verdicts: FullVerdict[] = [];
  const commanded: Condition[] = [];

  function decide(field: Field): FullVerdict {
    const { index } = field;
    const { open: updatable, granted } = updating[index]!;
    const parts = field.parts.map(decide);
    const isInStructure = field.parent?.parent !== undefined;
    const isBranch = isStructure(field) && field.position !== "record";
    const openWhenNew = isBranch || isInStructure ? any([updatable, creating[index]!.open]) : updatable;

    const counted = field.parts.filter((part) => !isAside(part)).map((part) => commanded[part.index]!);
    // With no part that counts, the structure's own policies must not be passed over.
    const commands =
      parts.length > 0
        ? all(counted.length > 0 ? counted : [granted])
        : isInStructure && all([updatable, readsUnmasked(reading[index]!)]);
    commanded[index] = commands;
    // Replacing a list writes the keys of the lists inside it anew, and would lose those that cannot be sent.
    const isReplaced = field.kind.partsAre === "item" && field.options.key === undefined;
    const keepsKeys = !isReplaced || all(keysIn(field).map((key) => verdicts[key.index]!.openWhenNew));
    // With no list of its own or above it, a structure is as good as its parts.
    const adds = isBranch && all([field.judge ? granted : commands, openWhenNew]);
    const open = any([updatable, adds, ...parts.map((part) => part.open)]);
    const removes = isBranch && any([commands, deleting[index]!.allowed]);
    return (verdicts[index] = {
      open,
      visible: open,
      masks: [],
      openWhenNew,
      adds,
      commands: all([commands, keepsKeys]),
      removes,
    });
  }

  decide(definition.root);
  return verdicts;
}
