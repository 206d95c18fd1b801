// A field's `parse`, which makes something of the text that was sent.
import type { Field } from "../../definition/field.js";
import { wrongType } from "../../definition/refusal.js";
import { after, type Eventually } from "../../support/eventually.js";
import { isObject, wireValueOf } from "../../support/values.js";
import { attempt } from "../run.js";
import { hookAt, type Slot, type Writing } from "./slot.js";

// Not the error's own message, which may quote the value.
const UNPARSED = wrongType("must be written in the form that is expected");

const textsInLists = /* @__PURE__ */ new WeakMap<Slot, Map<Field, Set<string>>>();

/** By field: the texts that the actor reads anywhere in a list. */
function textsIn(list: Slot): Map<Field, Set<string>> {
  const texts = new Map<Field, Set<string>>();
  const visit = (field: Field, value: unknown): void => {
    if (typeof value === "string") texts.set(field, (texts.get(field) ?? new Set<string>()).add(value));
    if (value instanceof Date) visit(field, value.toISOString());
    else if (typeof value === "number") visit(field, String(value));
    else if (isObject(value) && field.kind.partsAre && Array.isArray(value) === (field.holds === "list"))
      for (const [, part, each] of field.kind.partsOf(field, value as never)) visit(part, each);
  };
  visit(list.field, list.seen);
  textsInLists.set(list, texts);
  return texts;
}

/** A list without a key is sent whole, so its unchanged items come back as they were read, in any place. */
function isKeptInList(slot: Slot, text: string): boolean {
  let list: Slot | undefined = slot;
  while (list && !list.prior) list = list.parent;
  if (!list || list === slot || list.merges || list.field.holds !== "list") return false;
  return (textsInLists.get(list) ?? textsIn(list)).get(slot.field)?.has(text) ?? false;
}

/** What the field's `parse` makes of text: a value as it might have been sent, or a `Refusal`. */
export function parsed(run: Writing, slot: Slot, text: string): Eventually<unknown> {
  const { options, where } = slot.field;
  if (isKeptInList(slot, text)) return text;
  const call = (): unknown => options.parse!(text, hookAt(run, slot));
  return after(
    attempt(run, call, { name: "parse", where }, () => UNPARSED),
    wireValueOf,
  );
}
