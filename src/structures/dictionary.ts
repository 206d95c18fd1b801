import { follow } from "../collide/can.js";
import { enterPart } from "../collide/read/reading.js";
import { objectOf } from "../collide/read/structures.js";
import { readValue } from "../collide/read/value.js";
import { accept, isHarmless, isOpen } from "../collide/write/accept.js";
import { isEcho } from "../collide/write/echo.js";
import { mergeTarget, storedAt } from "../collide/write/prior.js";
import { fail, hold, makeSlot, settle, type Slot, strip, type Writing } from "../collide/write/slot.js";
import { defineBlueprint } from "../definition/blueprint.js";
import type { Blueprint, BlueprintOptions, KnownOptions, Made } from "../definition/blueprint-types.js";
import type { Field } from "../definition/field.js";
import type { Hook } from "../definition/hook.js";
import { FORBIDDEN, NOT_AN_OBJECT } from "../definition/refusal.js";
import type { ValueOf } from "../definition/value-types.js";
import { contentsOf, plainCopy, withPopulated } from "../rows/contents.js";
import { after, type Eventually } from "../support/eventually.js";
import { spendItems } from "../support/limits.js";
import { reachedFrom } from "../support/reach.js";
import { type Fields, isPlainObject, ownValue } from "../support/values.js";
import { acceptEach } from "./accept-each.js";
import { plainStored, structureKind } from "./structure.js";

function acceptEntry(run: Writing, slot: Slot, part: Slot): Eventually<unknown> {
  if (part.key === "__proto__" || !isOpen(part)) return isHarmless(run, part) || strip(run, slot, part.key!);
  if (part.raw !== null || !part.prior) return accept(run, part);
  if (!part.field.nullRemoves && isHarmless(run, part)) return undefined;
  return slot.access.removes ? settle(part, undefined) : fail(part, FORBIDDEN);
}

/** The entries at the keys `replaced` only keep their place. */
function copyEntries({ parts }: Field, stored: unknown, replaced?: ReadonlySet<unknown>): unknown {
  const entries = contentsOf(stored);
  if (!isPlainObject(entries)) return plainCopy(stored);
  const keys = Object.keys(entries).filter((key) => key !== "__proto__");
  return Object.fromEntries(
    keys.map((key) => [key, replaced?.has(key) ? undefined : plainStored(parts[0]!, entries[key])]),
  );
}

function setEntry(entries: Fields, { key }: Slot, value: unknown): void {
  if (value === undefined) delete entries[key!];
  else entries[key!] = value;
}

const dictionaryKind = /* @__PURE__ */ structureKind({
  name: "dictionary",
  holds: "dictionary",
  partsAre: "entry",

  convert(value, field) {
    // The own keys of any other instance are its internals.
    const entries = contentsOf(value);
    if (!isPlainObject(entries)) return NOT_AN_OBJECT;
    const holdsRef = entries !== value && reachedFrom(field).some(({ kind }) => kind.name === "ref");
    return holdsRef ? withPopulated(value, entries) : entries;
  },

  read(run, { field, shown }, stored: Fields, parent, key) {
    const keys = shown[0] ? Object.keys(stored).filter((name) => name !== "__proto__") : [];
    spendItems(run, keys.length);
    const place = enterPart(run, field, parent, key);
    return objectOf(
      keys,
      keys.map((name) => readValue(run, shown[0]!, stored[name], place, name)),
    );
  },

  partsOf: ({ parts }, entries: Fields) =>
    Object.entries(entries).map(([key, value]) => [key, parts[0]!, value]),

  copy: copyEntries,

  follow: ({ parts }, [step, ...rest], stored, followed) =>
    follow(parts[0]!, rest, ownValue(contentsOf(stored), step!), followed),

  isEcho({ parts }, sent: Fields, seen, whole, known) {
    return (
      Object.keys(sent).every((key) => isEcho(parts[0]!, sent[key], ownValue(seen, key), whole, known)) &&
      (!whole || Object.keys(seen ?? {}).every((key) => ownValue(sent, key) !== undefined))
    );
  },

  accept(run, slot, sent: Fields) {
    const keys = Object.keys(sent);
    spendItems(run, keys.length);
    const stored = mergeTarget<Fields>(run, slot);
    if (stored === false) return undefined;
    const current = stored && slot.prior!.current;
    const parts = (slot.parts = keys.map((key) => {
      const prior = stored && {
        parent: slot.prior,
        key,
        stored: ownValue(stored, key),
        current: ownValue(current, key),
      };
      return makeSlot(slot, slot.access.parts[0]!, key, sent[key], ownValue(slot.seen, key), prior);
    }));
    return after(
      acceptEach(run, parts, (part) => acceptEntry(run, slot, part)),
      () => {
        const entries = { ...(current as Fields | undefined) };
        for (const part of parts) if (part.changed) setEntry(entries, part, part.value);
        hold(slot, entries);
      },
    );
  },

  join(run, slot, values, toStore) {
    const replaced = new Set(Array.from(values.keys(), ({ key }) => key));
    const entries =
      toStore && slot.merges ? (copyEntries(slot.field, storedAt(run, slot), replaced) as Fields) : {};
    const isPatch = slot.merges && !toStore;
    // In a patch null removes an entry, so it takes blank text to clear one.
    for (const [part, value] of values)
      setEntry(entries, part, isPatch && value == null ? (value === null ? "" : null) : value);
    return entries;
  },
});

/**
 * An object with free keys. An update merges it key by key, and null removes a key.
 *
 * @example translations: dictionary(string())
 */
export function dictionary<
  Entry extends Blueprint,
  Given extends KnownOptions<Given> = {},
  Stored = Record<string, ValueOf<Entry, "created">>,
  Holder = Hook["record"],
>(
  value: Entry,
  options?: Given &
    BlueprintOptions<
      NoInfer<Record<string, ValueOf<Entry, "accepted">>>,
      Stored,
      Holder,
      NoInfer<Readonly<Record<string, ValueOf<Entry, "patch">>>>
    >,
): Made<{ entry: Entry }, Given, Stored, Entry> {
  return defineBlueprint(dictionaryKind, options, { "*": value });
}
