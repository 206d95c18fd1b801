import { follow } from "../collide/can.js";
import { enterPart } from "../collide/read/reading.js";
import { listOf } from "../collide/read/structures.js";
import { readValue } from "../collide/read/value.js";
import { accept } from "../collide/write/accept.js";
import { isEcho } from "../collide/write/echo.js";
import { mergeTarget, storedAt } from "../collide/write/prior.js";
import { fail, hold, makeSlot, type Slot, type Writing } from "../collide/write/slot.js";
import { asSent } from "../collide/write/store.js";
import { defineBlueprint } from "../definition/blueprint.js";
import type { Blueprint, BlueprintOptions, KnownOptions, Made } from "../definition/blueprint-types.js";
import { type Field, isScalar, type Mutable } from "../definition/field.js";
import type { Hook } from "../definition/hook.js";
import { FORBIDDEN, NOT_A_LIST, wrongType } from "../definition/refusal.js";
import { isFile } from "../definition/upload.js";
import type { ShapeOf, ValueOf } from "../definition/value-types.js";
import { hexOf } from "../rows/bytes.js";
import { contentsOf, plainCopy } from "../rows/contents.js";
import { isListText } from "../rows/list-text.js";
import { dateOf, primitiveOf } from "../rows/primitive.js";
import { after, type Eventually } from "../support/eventually.js";
import { spendItems } from "../support/limits.js";
import { type Fields, isBlank, isNothing, isObject, isPlainObject, ownValue } from "../support/values.js";
import { acceptEach } from "./accept-each.js";
import { keyFieldsOf, matchItems, refuseAcceptedRepeats, refuseSentRepeats } from "./keyed-merge.js";
import { holdsStoredFile, requireFiles } from "./kept-files.js";
import { readTextsTest } from "./read-texts.js";
import { plainStored, reset, structureKind } from "./structure.js";

const LIST_AS_TEXT = wrongType("is a list that is stored as text, so its blueprint needs get and set");

function keyOf(field: Field): Field | undefined {
  return field.options.key === undefined ? undefined : keyFieldsOf(field)[0];
}

function holdsEntries({ kind, parts }: Field): boolean {
  return kind.partsAre === "entry" || (kind.partsAre === "item" && holdsEntries(parts[0]!));
}

/** The items so far, as hooks see them. Blank ones have been dropped by now. */
function holdItems(slot: Slot): void {
  hold(
    slot,
    slot.parts!.map((part) => part.value).filter((value) => value !== undefined),
  );
}

function newItems(slot: Slot, sent: readonly unknown[]): Slot[] {
  const seen = Array.isArray(slot.seen) ? slot.seen : [];
  return Array.from(sent, (raw, index) => makeSlot(slot, slot.access.parts[0]!, index, raw, seen[index]));
}

/** A list without a key is replaced: its items cannot be told apart, so nothing of the old ones stays. */
function replaceItems(run: Writing, slot: Slot, sent: readonly unknown[]): Eventually<unknown> {
  if (slot.prior && !slot.access.commands) return fail(slot, FORBIDDEN);
  if (slot.prior) slot.isReadInList = readTextsTest(slot);
  const parts = (slot.parts = newItems(slot, sent));
  return after(
    acceptEach(run, parts, (part) => accept(run, part)),
    () => {
      holdItems(slot);
      // Sanitizers and dropped blanks can turn the list into the one that the actor read.
      const isKnown = slot.prior && (run.terms.existing ?? false) && !slot.failed;
      if (isKnown && isEcho(slot.field, asSent(run, slot), slot.seen)) reset(slot);
      else if (slot.prior && !isNothing(slot.seen) && holdsStoredFile(slot.field)) requireFiles(run, slot);
    },
  );
}

function mergeItems(run: Writing, slot: Slot, key: Field, sent: readonly unknown[]): Eventually<unknown> {
  // Starting anew would lose the closed parts of items that are there.
  if (storedAt(run, slot) === LIST_AS_TEXT) return fail(slot, LIST_AS_TEXT);
  const stored = mergeTarget<readonly unknown[]>(run, slot);
  if (stored === false) return undefined;
  const parts = (slot.parts = stored ? matchItems(run, slot, key, sent, stored) : newItems(slot, sent));
  refuseSentRepeats(parts, key);
  const accepted = acceptEach(run, parts, (part) => {
    if (part.failed) return undefined;
    const isAdded = slot.prior && !part.prior && part.raw !== undefined && !isBlank(part.raw);
    return isAdded && !part.access.adds ? fail(part, FORBIDDEN) : accept(run, part);
  });
  return after(accepted, () => {
    refuseAcceptedRepeats(slot, key);
    holdItems(slot);
  });
}

const collectionKind = /* @__PURE__ */ structureKind({
  name: "collection",
  holds: "list",
  options: ["key"],
  partsAre: "item",

  prepare(field, report) {
    const { default: initial } = field.options;
    // A default is no column, so text that looks like a list is still one item.
    if (isListText(initial)) field.options = { ...field.options, default: [initial] };
    field.takesBlank = field.parts.some(isScalar);
    if (field.options.key === undefined) return;
    const keys = keyFieldsOf(field);
    if (
      !keys.every(
        (key) =>
          key &&
          isScalar(key) &&
          !key.compute &&
          key.isTransient === field.isTransient &&
          key.kind === keys[0]!.kind,
      )
    ) {
      return report(
        `its key ${JSON.stringify(field.options.key)} is not a stored scalar field of its items`,
        "Name one that every item has",
      );
    }
    for (const key of keys as Mutable<Field>[]) {
      key.isKey = true;
      if (key.kind.name === "string") key.kind = { ...key.kind, fromDriver: hexOf };
      if (key.policies.some(({ type }) => type === "mask"))
        report("its key is masked, but is read with its item", "Remove the mask");
      if (key.options.parse) report("its key has parse, but is matched before any hook runs", "Remove parse");
    }
  },

  convert(value, { parts }, source) {
    if (Array.isArray(value)) return value;
    if (isPlainObject(value)) {
      const keys = Object.keys(value);
      return keys.length > 0 && keys.every((key, index) => key === String(index))
        ? Object.values(value)
        : NOT_A_LIST;
    }
    if (source !== "sent" && source !== "filled" && isListText(value)) return LIST_AS_TEXT;
    if (parts[0]?.holds === "file" && isFile(value)) return [value];
    const isOneScalar =
      source === "sent"
        ? value instanceof Date || !isObject(value)
        : !!dateOf(value) || !isObject(primitiveOf(value));
    if (!isOneScalar || !parts[0] || !isScalar(parts[0])) return NOT_A_LIST;
    return isBlank(value) ? [] : [value];
  },

  read(run, { field, parts }, stored: readonly unknown[], parent, key) {
    spendItems(run, stored.length);
    const place = enterPart(run, field, parent, key);
    const item = parts[0]!;
    // oxlint-disable-next-line unicorn/no-new-array -- at its full length at once, since growing it costs more
    const items = new Array<unknown>(stored.length);
    for (let index = 0; index < items.length; index++) {
      items[index] = item.visible ? readValue(run, item, stored[index], place, index) : undefined;
    }
    return listOf(run, items);
  },

  partsOf: ({ parts }, items: unknown[]) => items.map((item, index) => [index, parts[0]!, item]),

  copy({ parts }, stored) {
    const items = contentsOf(stored);
    return Array.isArray(items)
      ? Array.from(items, (item) => plainStored(parts[0]!, item))
      : plainCopy(stored);
  },

  follow({ parts }, steps, stored, followed) {
    const [step, ...rest] = steps;
    const item = parts[0]!;
    if (!/^\d+$/.test(step!)) return follow(item, steps, undefined, followed);
    // The index may be left out, so in a list of dictionaries a number can be a key as well.
    return [
      ...follow(item, rest, ownValue(stored, step!), followed),
      ...(holdsEntries(item.field) ? follow(item, steps, undefined, followed) : []),
    ];
  },

  isEcho({ parts }, sent: readonly unknown[], seen, _whole, known) {
    if (!Array.isArray(seen)) return sent.length === 0;
    return (
      sent.length === seen.length &&
      seen.every(
        (item, index) => sent[index] !== undefined && isEcho(parts[0]!, sent[index], item, true, known),
      )
    );
  },

  accept(run, slot, sent: readonly unknown[]) {
    spendItems(run, sent.length);
    const key = keyOf(slot.field);
    return key ? mergeItems(run, slot, key, sent) : replaceItems(run, slot, sent);
  },

  join(_run, slot, values, toStore) {
    const name = slot.field.options.key as string;
    return slot.parts!.flatMap((part) => {
      const value = values.get(part);
      if (!part.prior) return value === undefined ? [] : [value];
      if (toStore) return [values.has(part) ? value : plainStored(part.field, part.prior.stored)];
      // In a patch, a stored item is named by its key, with only what changes.
      const key = (part.prior.current as Fields | null | undefined)?.[name];
      if (part.raw === undefined || value === null) return value === null ? [null] : [];
      return [key == null ? plainCopy(part.seen) : { [name]: key, ...(value as Fields) }];
    });
  },
});

/**
 * A list. With `key`, an update merges each item with the stored item of that key; without one it
 * replaces the list.
 *
 * @example links: collection(container({ id: string(), url: string() }), { key: "id" })
 */
export function collection<
  Item extends Blueprint,
  Given extends KnownOptions<Given, "key"> = {},
  Stored = ValueOf<Item, "created">[],
  Holder = Hook["record"],
>(
  item: Item,
  options?: Given &
    BlueprintOptions<
      NoInfer<ValueOf<Item, "accepted">[]>,
      Stored,
      Holder,
      NoInfer<readonly ValueOf<Item, "patch">[]>
    > & {
      /** The field that identifies an item. */
      readonly key?: NoInfer<
        ShapeOf<Item> extends { self: true } ? string : keyof ValueOf<Item, "read"> & string
      >;
    },
): Made<{ item: Item }, Given, Stored, Item> {
  return defineBlueprint(collectionKind, options, { "*": item });
}
