// What updating a structure takes: adding to it, removing from it, and replacing it.
import { type Field, isStructure } from "../definition/field.js";
import type { BaseScope } from "../definition/scopes.js";
import type { Definition } from "../model/definition.js";
import { reachedFrom } from "../support/reach.js";
import { all, any, type Condition } from "./condition.js";
import { foldUp } from "./fold.js";
import { judge, type Question, type Ruling } from "./judge.js";
import type { FullVerdict } from "./verdicts.js";

/** Parts that no one updates, or that are not stored, do not stand in the way of command. */
function isAside(field: Field): boolean {
  // Except a ref as a variant of list items: replacing the list would lose those items.
  const isLinkedItem =
    field.position === "variant" && field.parent?.position === "item" && !field.parent.readOnly;
  const isPassing = field.isTransient && !field.parent!.isTransient;
  return field.isKey || isPassing || (field.readOnly && !isLinkedItem);
}

/** Whether the parts that count in a tree only lead round to its next level, and never to a value. */
function onlyHoldsItself(field: Field): boolean {
  const counts = (part: Field): boolean => part === field || !isAside(part);
  return (
    field.isInTree && !reachedFrom(field, counts).some((part) => counts(part) && part.parts.length === 0)
  );
}

function keysIn(field: Field): Field[] {
  return reachedFrom(field, ({ readOnly }) => !readOnly).filter(({ isKey }) => isKey);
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
  const { fields } = definition;
  const isInStructure = ({ parent }: Field): boolean => parent?.parent !== undefined;
  const isBranch = (field: Field): boolean => isStructure(field) && field.position !== "record";

  const openWhenNew = fields.map((field) => {
    const { open } = updating[field.index]!;
    return isBranch(field) || isInStructure(field) ? any([open, creating[field.index]!.open]) : open;
  });
  const commanded = foldUp(fields, all, (field, parts) => {
    const { open, granted } = updating[field.index]!;
    if (parts.length === 0) return isInStructure(field) && all([open, readsUnmasked(reading[field.index]!)]);
    const counted = parts.filter((_, at) => !isAside(field.parts[at]!));
    // With no part that counts, the structure's own policies must not be passed over.
    return all(counted.length === 0 || onlyHoldsItself(field) ? [granted, ...counted] : counted);
  });
  // With no list of its own or above it, a structure is as good as its parts.
  const adds = fields.map(
    (field, index) =>
      isBranch(field) &&
      all([field.judge ? updating[index]!.granted : commanded[index]!, openWhenNew[index]!]),
  );
  const open = foldUp(fields, any, ({ index }, parts) =>
    any([updating[index]!.open, adds[index]!, ...parts]),
  );

  return fields.map((field, index) => {
    // Replacing a list writes the keys of the lists inside it anew, and would lose those that cannot be sent.
    const isReplaced = field.kind.partsAre === "item" && field.options.key === undefined;
    const keepsKeys = !isReplaced || all(keysIn(field).map((key) => openWhenNew[key.index]!));
    return {
      open: open[index]!,
      visible: open[index]!,
      masks: [],
      reservations: updating[index]!.reservations,
      openWhenNew: openWhenNew[index]!,
      adds: adds[index]!,
      commands: all([commanded[index]!, keepsKeys]),
      removes: isBranch(field) && any([commanded[index]!, deleting[index]!.allowed]),
    };
  });
}
