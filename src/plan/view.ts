import type { Field, Mutable, ValueHook } from "../definition/field.js";
import type { PolicyOfType } from "../definition/policy.js";
import type { Answer } from "../definition/relations.js";
import type { Definition } from "../model/definition.js";
import { isMet } from "./condition.js";
import { type FullVerdict, type Verdict, wholeVerdict } from "./verdicts.js";

/** A verdict for one record, whose relations are known. */
export interface Access extends Verdict<boolean> {
  readonly field: Field;
  /** Set where the field is visible and not open. */
  readonly masker: ValueHook | undefined;
  /** On a write of a choice: the reserves that bind this actor. */
  readonly reserves: readonly PolicyOfType<"reserve">[];
  /** One for each of the field's parts. */
  readonly parts: readonly Access[];
  /** The visible ones among `parts`. */
  readonly shown: readonly Access[];
}

/** A plan for one record: the access to each field, by its index. The record's own comes first. */
export type View = readonly [Access, ...Access[]];

export function viewFrom(
  fields: readonly Field[],
  verdicts: readonly FullVerdict[],
  answers: ReadonlyMap<string, Answer>,
): View {
  const view = fields.map((field): Mutable<Access> => {
    const verdict = verdicts[field.index]!;
    const open = isMet(verdict.open, answers);
    return {
      field,
      open,
      visible: isMet(verdict.visible, answers),
      openWhenNew: isMet(verdict.openWhenNew, answers),
      adds: isMet(verdict.adds, answers),
      commands: isMet(verdict.commands, answers),
      removes: isMet(verdict.removes, answers),
      masker: open ? undefined : verdict.masks.find(({ when }) => isMet(when, answers))?.masker,
      reserves: verdict.reservations
        .filter(({ lifted }) => !isMet(lifted, answers))
        .map(({ policy }) => policy),
      parts: [],
      shown: [],
    };
  });
  for (const access of view) {
    access.parts = access.field.parts.map(({ index }) => view[index]!);
    access.shown = access.parts.filter((part) => part.visible);
  }
  return [view[0]!, ...view.slice(1)];
}

const ownViews = /* @__PURE__ */ new WeakMap<Definition, View>();

/** Every stored field of the model's own, as hooks see them on an update. It is no actor's view. */
export function ownFieldsView(definition: Definition): View {
  let view = ownViews.get(definition);
  if (!view) {
    const { fields } = definition;
    const verdicts = fields.map(({ compute, kind, isWriteOnly }) =>
      wholeVerdict(!compute && !isWriteOnly && kind.name !== "ref"),
    );
    ownViews.set(definition, (view = viewFrom(fields, verdicts, new Map())));
  }
  return view;
}
