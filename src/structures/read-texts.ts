// A list without a key is sent whole, so its unchanged items come back as they were read, in any place. Their texts
// must not go through `parse`.
import type { Slot } from "../collide/write/slot.js";
import type { Field } from "../definition/field.js";
import { isObject } from "../support/values.js";

function textsIn({ field: list, seen }: Slot): Map<Field, Set<string>> {
  const texts = new Map<Field, Set<string>>();
  const visit = (field: Field, value: unknown): void => {
    if (typeof value === "string") texts.set(field, (texts.get(field) ?? new Set<string>()).add(value));
    else if (value instanceof Date) visit(field, value.toISOString());
    else if (typeof value === "number") visit(field, String(value));
    else if (isObject(value) && field.kind.partsAre && Array.isArray(value) === (field.holds === "list"))
      for (const [, part, each] of field.kind.partsOf(field, value as never)) visit(part, each);
  };
  visit(list, seen);
  return texts;
}

/** Gives the test for a text that the actor reads somewhere in a list. The list is looked at on its first use. */
export function readTextsTest(list: Slot): Slot["isReadInList"] {
  let texts: Map<Field, Set<string>> | undefined;
  return (field, text) => (texts ??= textsIn(list)).get(field)?.has(text) ?? false;
}
