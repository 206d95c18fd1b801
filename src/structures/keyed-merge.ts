// How the items of a collection with a `key` meet the stored ones.
import { isEcho } from "../collide/write/echo.js";
import { fail, makeSlot, type Slot, type Writing } from "../collide/write/slot.js";
import { convertAlone } from "../definition/convert.js";
import type { Field } from "../definition/field.js";
import { FORBIDDEN, Refusal } from "../definition/refusal.js";
import { type Fields, isNothing, isRecord } from "../support/values.js";
import { sentValue } from "./record.js";

/** The fields that identify a collection's items: one, or one in each variant of a poly. */
export function keyFieldsOf({ parts, options }: Field): (Field | undefined)[] {
  const shapes = parts[0]?.kind.partsAre === "variant" ? parts[0].parts : parts;
  return shapes
    .filter(({ kind }) => kind.name !== "ref")
    .map((shape) => shape.parts.find(({ name, position }) => position === "field" && name === options.key));
}

function textOf({ kind }: Field, key: unknown): string | undefined {
  if (isNothing(key) || key instanceof Refusal) return undefined;
  return kind.identityOf?.(key as never) ?? String(key instanceof Date ? +key : (key as string));
}

/** The text of the key of an item as hooks see it. */
function keyIn(item: unknown, key: Field): string | undefined {
  return textOf(key, (item as Fields | null | undefined)?.[key.name]);
}

/** The text of the key of an item as it was sent; with `cleaned`, after the key's built-in sanitizers. */
function sentKeyIn(item: unknown, key: Field, cleaned = false): string | undefined {
  const sent = isRecord(item) ? sentValue(key, item) : undefined;
  let value = isNothing(sent) ? undefined : convertAlone(key, sent, "checked");
  if (value === undefined || value instanceof Refusal) return undefined;
  // No hook may see a key before its policies have been applied.
  for (const clean of cleaned ? key.sanitizers.filter((each) => each.builtIn) : [])
    value = (clean as (value: unknown) => unknown)(value);
  // A sanitizer may give a decimal in another spelling.
  return textOf(key, key.holds === "decimal" ? convertAlone(key, value, "checked") : value);
}

/** Refuses each item whose key an earlier one has, or that is `taken` already. */
function refuseRepeats(
  parts: readonly Slot[],
  key: Field,
  keyOf: (part: Slot) => string | undefined,
  taken = new Set<string | undefined>(),
): void {
  const repeated = new Refusal("unique", "must differ from that of every other item", undefined, [key.name]);
  for (const part of parts) {
    const text = keyOf(part);
    if (text !== undefined && taken.has(text)) fail(part, repeated);
    taken.add(text);
  }
}

/** Refuses keys that were sent twice. */
export function refuseSentRepeats(parts: readonly Slot[], key: Field): void {
  refuseRepeats(parts, key, (part) => sentKeyIn(part.raw, key));
}

/** Refuses a new item that a sanitizer gave the key of another, or of a stored one, whose hidden parts it would lose. */
export function refuseAcceptedRepeats(slot: Slot, key: Field): void {
  const stored = slot.merges ? (slot.prior!.current as unknown[]) : [];
  const added = slot.parts!.filter((part) => !part.prior && !part.failed);
  refuseRepeats(
    added,
    key,
    (part) => keyIn(part.value, key),
    new Set(stored.map((item) => keyIn(item, key))),
  );
}

/** A list that a read gave, with each item back at its stored index. */
function atStoredIndices(run: Writing, list: unknown): readonly unknown[] {
  if (!Array.isArray(list)) return [];
  const indices = run.past!.reading.notes.gaps?.get(list);
  if (!indices) return list;
  const spread: unknown[] = [];
  indices.forEach((index, at) => (spread[index] = list[at]));
  return spread;
}

/** Puts the items that must stay although they were not sent back where they were, as far as the new order lets. */
function withKept(sent: readonly Slot[], kept: readonly Slot[]): Slot[] {
  const parts: Slot[] = [];
  let next = 0;
  for (const part of kept) {
    while (next < sent.length && parts.length < (part.prior!.key as number)) parts.push(sent[next++]!);
    parts.push(part);
  }
  return parts.concat(sent.slice(next));
}

/** The slots of a keyed list's items: in the order sent, each with the stored item of its key. */
export function matchItems(
  run: Writing,
  slot: Slot,
  key: Field,
  sent: readonly unknown[],
  stored: readonly unknown[],
): Slot[] {
  const access = slot.access.parts[0]!;
  const current = atStoredIndices(run, slot.prior!.current);
  const seen = atStoredIndices(run, slot.seen);
  const slotFor = (at: number, raw: unknown, index: number): Slot =>
    makeSlot(slot, access, at, raw, seen[index], {
      parent: slot.prior,
      key: index,
      stored: stored[index],
      current: current[index],
    });

  const indexByKey = new Map<string | undefined, number>();
  for (let index = stored.length - 1; index >= 0; index--) indexByKey.set(keyIn(current[index], key), index);
  indexByKey.delete(undefined);

  const unmatched = new Set(stored.keys());
  const parts = Array.from(sent, (raw, at) => {
    // A stored item without a key can only be recognised where it was, and unchanged.
    const isKeyless = keyIn(current[at], key) === undefined && seen[at] !== undefined;
    const index =
      isKeyless && isEcho(access.field, raw, seen[at], true)
        ? at
        : (indexByKey.get(sentKeyIn(raw, key)) ?? indexByKey.get(sentKeyIn(raw, key, true)));
    return index !== undefined && unmatched.delete(index)
      ? slotFor(at, raw, index)
      : makeSlot(slot, access, at, raw);
  });

  // An item that the read left out is not missing from the patch on purpose.
  const isReadable = Array.isArray(slot.seen);
  const kept = [...unmatched].filter((index) => isReadable && seen[index] === undefined);
  const removed = [...unmatched].filter((index) => !isReadable || seen[index] !== undefined);
  // One that no key can name may have been meant to stay, so its hidden parts need more than `delete`.
  const isNamed = (index: number): boolean => indexByKey.get(keyIn(current[index], key)) === index;
  if (!removed.every((index) => (isNamed(index) ? slot.access.removes : slot.access.commands)))
    fail(slot, FORBIDDEN);

  const order = parts.filter((part) => part.prior).map((part) => part.prior!.key as number);
  const isReordered = order.some((index, at) => at > 0 && index < order[at - 1]!);
  // To an actor who cannot read the list, "no change" would confirm a guess.
  slot.changed = !isReadable || isReordered || removed.length > 0;
  return withKept(
    parts,
    kept.map((index) => slotFor(index, undefined, index)),
  );
}
