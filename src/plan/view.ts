import type { Field, ValueHook } from "../definition/field.js";
import type { Answer } from "../definition/relations.js";
import type { Definition } from "../model/definition.js";
import { isMet } from "./condition.js";
import type { FullVerdict, Verdict } from "./verdicts.js";

/** A verdict for one record, whose relations are known. */
export interface Access extends Verdict<boolean> {
  readonly field: Field;
  /** Set where the field is visible and not open. */
  readonly masker: ValueHook | undefined;
  /** One for each of the field's parts. */
  readonly parts: readonly Access[];
  /** The visible ones among `parts`. */
  readonly shown: readonly Access[];
}

/** A plan for one record: the access to each field, by its index. The record's own comes first. */
export type View = readonly [Access, ...Access[]];

function buildView(root: Field, decide: (field: Field) => Omit<Access, "field" | "parts" | "shown">): View {
  const view: Access[] = [];
  const add = (field: Field): Access => {
    const parts = field.parts.map(add);
    const shown = parts.filter((part) => part.visible);
    const { open, visible, openWhenNew, adds, commands, removes, masker } = decide(field);
    return (view[field.index] = {
      field,
      open,
      visible,
      openWhenNew,
      adds,
      commands,
      removes,
      masker,
      parts,
      shown,
    });
  };
  return [add(root), ...view.slice(1)];
}

export function viewFrom(
  root: Field,
  verdicts: readonly FullVerdict[],
  answers: ReadonlyMap<string, Answer>,
): View {
  return buildView(root, ({ index }) => {
    const verdict = verdicts[index]!;
    const open = isMet(verdict.open, answers);
    return {
      open,
      visible: isMet(verdict.visible, answers),
      openWhenNew: isMet(verdict.openWhenNew, answers),
      adds: isMet(verdict.adds, answers),
      commands: isMet(verdict.commands, answers),
      removes: isMet(verdict.removes, answers),
      masker: open ? undefined : verdict.masks.find(({ when }) => isMet(when, answers))?.masker,
    };
  });
}

const ownViews = /* @__PURE__ */ new WeakMap<Definition, View>();

/** Every stored field of the model's own, as hooks see them on an update. It is no actor's view. */
export function ownFieldsView(definition: Definition): View {
  let view = ownViews.get(definition);
  if (!view) {
    view = buildView(definition.root, ({ compute, kind }) => {
      const open = !compute && kind.name !== "ref";
      return {
        open,
        visible: open,
        openWhenNew: false,
        adds: false,
        commands: false,
        removes: false,
        masker: undefined,
      };
    });
    ownViews.set(definition, view);
  }
  return view;
}
