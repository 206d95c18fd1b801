// An update's value holds each structure whole. For an ORM that writes leaf by leaf, this tells the leaves.
import { isChange, type Slot } from "../collide/write/slot.js";
import { isStoredAsDeclared } from "../definition/stored-paths.js";
import { CollisionResult } from "../result/collision.js";
import { plainCopy } from "../rows/contents.js";
import { type Fields, isPlainObject, ownValue, sameData } from "../support/values.js";

/** One item of a keyed list: a stored one, with what changes in it, or a new one. */
type ItemEdit = { readonly from: number; readonly edit: Edit | undefined } | { readonly added: unknown };

/** What changes in a stored value. `value` is all of it afterwards; undefined removes it. */
export type Edit = { readonly value: unknown } & (
  | { readonly kind: "whole" }
  | { readonly kind: "parts"; readonly parts: ReadonlyMap<string, Edit> }
  | { readonly kind: "items"; readonly items: readonly ItemEdit[] }
);

function changedParts(slot: Slot | undefined): Map<string, Slot> {
  const holder = slot?.field.kind.partsAre === "variant" ? slot.parts?.[0] : slot;
  const parts = holder?.parts?.filter(isChange) ?? [];
  return new Map(
    parts.map((part) => [part.field.position === "field" ? part.field.storedAs : String(part.key), part]),
  );
}

/** The parts that the collide changed, and those that the app changed in the value after it. */
function partEdits(
  slot: Slot | undefined,
  before: unknown,
  value: Fields,
  keys: Iterable<string>,
): Map<string, Edit> {
  const slots = changedParts(slot);
  const edits = new Map<string, Edit>();
  for (const key of keys) {
    const edit = editOf(slots.get(key), ownValue(before, key), ownValue(value, key));
    if (edit) edits.set(key, edit);
  }
  return edits;
}

function itemEdits(slot: Slot, before: unknown, value: readonly unknown[]): ItemEdit[] | undefined {
  const parts = slot.parts!.filter((part) => part.prior ?? part.output !== undefined);
  if (!Array.isArray(before) || value !== slot.output || parts.length !== value.length) return undefined;
  return parts.map((part, at) => {
    const from = part.prior?.key as number | undefined;
    if (from === undefined) return { added: value[at] };
    return { from, edit: editOf(isChange(part) ? part : undefined, before[from], value[at]) };
  });
}

/** With a slot, a value that looks unchanged is still written: a setter may make another of it. */
function editOf(slot: Slot | undefined, before: unknown, value: unknown): Edit | undefined {
  const whole = { kind: "whole", value } as const;
  if (!slot && sameData(value, before)) return undefined;
  if (slot && !(slot.parts && isStoredAsDeclared(slot.field) && (slot.merges || slot.prior?.current == null)))
    return whole;
  if (Array.isArray(value)) {
    // A keyed list is meant to merge also where nothing seems to be stored, since it may not have been loaded.
    const isKeyed = slot?.field.options.key !== undefined;
    const items = slot?.merges
      ? itemEdits(slot, before, value)
      : isKeyed && value.map((added: unknown) => ({ added }));
    return items ? { kind: "items", value, items } : whole;
  }
  if (!isPlainObject(value) || (before !== undefined && !isPlainObject(before))) return whole;
  const parts = partEdits(slot, before, value, new Set(Object.keys({ ...before, ...value })));
  return parts.size > 0 || before ? { kind: "parts", value, parts } : whole;
}

/** By stored key: what an update's `value` changes in the record that was collided. */
export function editsOf(collision: unknown, value: Fields): Map<string, Edit> {
  const root = CollisionResult.detailsOf(collision)?.slots as Slot | undefined;
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  if (!root?.prior) return new Map(keys.map((key) => [key, { kind: "whole", value: value[key] }]));
  return partEdits(root, plainCopy(root.prior.stored), value, keys);
}
