// Objects with named fields. The record itself is one, and needs no more than this; containers add to it.
import { type Destination, follow, type Followed } from "../collide/can.js";
import { comparerOf } from "../collide/validate.js";
import { accept, isHarmless, isOpen } from "../collide/write/accept.js";
import { changesIn } from "../collide/write/report.js";
import { hold, makeSlot, type Slot, strip, type Writing } from "../collide/write/slot.js";
import type { Field } from "../definition/field.js";
import type { RecordKind } from "../definition/kind.js";
import type { Access } from "../plan/view.js";
import { valueAt } from "../rows/row.js";
import { after, type Eventually, sideBySide } from "../support/eventually.js";
import { type Fields, isNothing, ownValue } from "../support/values.js";

/** The key under which a field was sent. Its name wins over its aliases, and those go by their order. */
export function sentKey(field: Field, sent: Fields): string | undefined {
  if (ownValue(sent, field.name) !== undefined) return field.name;
  return field.options.aliases?.find(
    (alias) => field.parent!.inputs.get(alias) === field && ownValue(sent, alias) !== undefined,
  );
}

export function sentValue(field: Field, sent: Fields): unknown {
  const key = sentKey(field, sent);
  return key === undefined ? undefined : sent[key];
}

function makeParts(run: Writing, slot: Slot, sent: Fields, stored: Fields | undefined): Slot[] {
  const seen = slot.seen as Fields | null | undefined;
  const current = slot.prior?.current as Fields | undefined;
  // An absent field needs a slot only if something may yet happen to it.
  const needsAll = slot.field.rules.length > 0 || comparerOf(slot.field.parts);
  const isNeeded = ({ field }: Access): unknown =>
    needsAll ||
    field.required ||
    field.isKey ||
    field.options.requiredWith ||
    (field.fixed ?? field.options.default) !== undefined ||
    sentKey(field, sent) !== undefined;
  return slot.access.parts.filter(isNeeded).map((access) => {
    const { field } = access;
    const { name } = field;
    // An item's key has been matched already, and never changes.
    const raw = stored && field.isKey ? undefined : sentValue(field, sent);
    const mayChange = (raw !== undefined && access.open && !field.isTransient) || field.options.stamp;
    const prior = stored && {
      parent: slot.prior,
      key: name,
      // Only where it can be needed, so that a closed field's getter does not run.
      stored: mayChange ? valueAt(stored, run.terms.draft ? name : field.storedAs) : undefined,
      current: current?.[name],
    };
    return makeSlot(slot, access, name, raw, field.isWriteOnly ? undefined : seen?.[name], prior);
  });
}

/** Strips the keys that are unknown or closed, and a second key for one field, in the order they were sent. */
function stripRefused(run: Writing, slot: Slot, parts: readonly Slot[], sent: Fields): void {
  for (const key of Object.keys(sent)) {
    const field = slot.field.inputs.get(key);
    const part =
      field && key === sentKey(field, sent) ? parts.find((each) => each.field === field) : undefined;
    const passes = part
      ? isOpen(part) || isHarmless(run, part)
      : run.past
        ? isNothing(sent[key])
        : sent[key] === undefined;
    if (!passes) strip(run, slot, key);
  }
}

/** Accepts each field that was sent: as a patch on `stored`, or without that as something new. */
export function acceptFields(
  run: Writing,
  slot: Slot,
  sent: Fields,
  stored: Fields | undefined,
): Eventually<unknown> {
  hold(slot, { ...(stored && (slot.prior!.current as Fields)) });
  const parts = (slot.parts = makeParts(run, slot, sent, stored));
  stripRefused(run, slot, parts, sent);
  return sideBySide(parts, (part) => isOpen(part) && accept(run, part));
}

/** The changed fields alone. On an update, the caller lays them over the stored record. */
export function joinFields(values: ReadonlyMap<Slot, unknown>, toStore: boolean): Fields {
  const object: Fields = {};
  for (const [{ field }, value] of values) object[toStore ? field.storedAs : field.name] = value;
  return object;
}

export function fieldsIn({ parts }: Field, value: Fields): [string, Field, unknown][] {
  return parts
    .filter(({ name }) => value[name] !== undefined)
    .map((part) => [part.name, part, value[part.name]]);
}

export function followField(
  { parts }: Access,
  steps: readonly string[],
  stored: unknown,
  followed?: Followed,
): Destination[] {
  return parts.flatMap((part) => {
    const { name, storedAs } = part.field;
    // A field's own name may hold dots.
    const length = steps[0] === name ? 1 : name.split(".").length;
    if (steps.slice(0, length).join(".") !== name) return [];
    // Only a path that goes on can need the stored value, so no other getter is run.
    const goesOn = steps.length > length && part.visible;
    return follow(
      part,
      steps.slice(length),
      goesOn && stored ? valueAt(stored as Fields, storedAs) : undefined,
      followed,
    );
  });
}

export const recordKind: RecordKind = {
  name: "container",
  holds: "object",
  partsAre: "field",
  convert: (value) => value,
  partsOf: fieldsIn,
  follow: followField,
  take: (run, slot, sent: Fields) =>
    after(acceptFields(run, slot, sent, slot.prior?.stored as Fields | undefined), () => {
      slot.changed = !slot.prior || slot.parts!.some((part) => part.changed);
    }),
  join: (_run, _slot, values, toStore) => joinFields(values, toStore),
  changesIn: (run, slot) => slot.parts!.flatMap((part) => changesIn(run, part)),
};
