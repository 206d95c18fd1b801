import type { Nesting } from "../collide/read/reading.js";
import { enter } from "../collide/read/reading.js";
import { readFields } from "../collide/read/structures.js";
import { accept, isHarmless, isOpen } from "../collide/write/accept.js";
import { type Echoing, isEcho } from "../collide/write/echo.js";
import { mergeTarget, storedAt } from "../collide/write/prior.js";
import { hold, makeSlot, type Slot, strip, type Structure, type Writing } from "../collide/write/slot.js";
import { defineBlueprint } from "../definition/blueprint.js";
import type { BlueprintOptions, Blueprints, KnownOptions, Made } from "../definition/blueprint-types.js";
import type { Field, Kind } from "../definition/field.js";
import type { Hook } from "../definition/hook.js";
import { NOT_AN_OBJECT } from "../definition/refusal.js";
import type { ObjectOf } from "../definition/value-types.js";
import { sideBySide } from "../support/eventually.js";
import { contentsOf, copyFields, plainCopy } from "../support/stored.js";
import { type Fields, isNothing, isPlainObject, isRecord, ownValue } from "../support/values.js";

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

/** The stored object that a slot's fields are read from. In a draft, it has them under their names. */
function storedKeyOf(run: Writing, field: Field): string {
  return run.terms.draft ? field.name : field.storedAs;
}

function makeParts(run: Writing, slot: Slot, sent: Fields, stored: Fields | undefined): Slot[] {
  const seen = slot.seen as Fields | null | undefined;
  const current = slot.prior?.current as Fields | undefined;
  return slot.access.parts.map((access) => {
    const { field } = access;
    const { name } = field;
    // An item's key has been matched already, and never changes.
    const raw = stored && field.isKey ? undefined : sentValue(field, sent);
    const prior = stored && {
      parent: slot.prior,
      key: name,
      // Only where it can be needed, so that a closed field's getter does not run.
      stored: raw !== undefined && access.open ? stored[storedKeyOf(run, field)] : undefined,
      current: current?.[name],
    };
    return makeSlot(slot, access, name, raw, seen?.[name], prior);
  });
}

/** Strips the keys that are unknown or closed, and a second key for one field, in the order they were sent. */
function stripRefused(run: Writing, slot: Slot, parts: readonly Slot[], sent: Fields): void {
  for (const key of Object.keys(sent)) {
    const field = slot.field.inputs.get(key);
    const part = field && key === sentKey(field, sent) ? parts[slot.field.parts.indexOf(field)] : undefined;
    const passes = part
      ? isOpen(part) || isHarmless(run, part)
      : run.past
        ? isNothing(sent[key])
        : sent[key] === undefined;
    if (!passes) strip(run, slot, key);
  }
}

/** A plain copy of a stored object, with its undeclared parts, and the fields that only its getters give. */
function keptParts(field: Field, stored: Fields): Fields {
  const contents = contentsOf(stored) as Fields;
  const kept = copyFields(contents);
  if (contents !== stored || isPlainObject(stored)) return kept;
  for (const { storedAs, compute } of field.parts) {
    if (!compute && !Object.hasOwn(kept, storedAs) && stored[storedAs] !== undefined)
      kept[storedAs] = plainCopy(stored[storedAs]);
  }
  return kept;
}

export const containerKind: Kind & Nesting & Echoing & Structure = {
  name: "container",
  holds: "object",
  partsAre: "field",
  convert: (value) => (isRecord(value) ? value : NOT_AN_OBJECT),

  read: (run, access, stored: Fields, parent, key) =>
    readFields(run, access, stored, enter(run, parent, key)),

  partsOf: (field, value: Fields) =>
    field.parts
      .filter(({ name }) => value[name] !== undefined)
      .map((part) => [part.name, part, value[part.name]]),

  isEcho(field, sent: Fields, seen, whole) {
    const keys = Object.keys(sent);
    const read = seen as Fields | undefined;
    // An empty object where there was nothing asks for a new one, with its defaults.
    if (!read && keys.length === 0) return false;
    const isKept = (part: Field): boolean =>
      (part.readOnly && !part.isKey) || isNothing(read?.[part.name]) || sentKey(part, sent) !== undefined;
    return (
      keys.every((key) => {
        const part = field.inputs.get(key);
        return part ? isEcho(part, sent[key], read?.[part.name], whole) : isNothing(sent[key]);
      }) &&
      (!whole || field.parts.every(isKept))
    );
  },

  accept(run, slot, sent: Fields) {
    const stored = mergeTarget<Fields>(run, slot);
    if (stored === false) return undefined;
    hold(slot, stored ? { ...(slot.prior!.current as Fields) } : {});
    const parts = (slot.parts = makeParts(run, slot, sent, stored));
    stripRefused(run, slot, parts, sent);
    return sideBySide(parts, (part) => isOpen(part) && accept(run, part));
  },

  join(run, slot, values, toStore) {
    // At the top, the caller lays the value over the stored record.
    const keeps = toStore && slot.merges && slot.parent;
    const object = keeps ? keptParts(slot.field, storedAt(run, slot) as Fields) : {};
    for (const [{ field }, value] of values) {
      if (value !== undefined) object[toStore ? field.storedAs : field.name] = value;
    }
    return object;
  },
};

/**
 * An object with named fields. With policies of its own it is a gate: where they do not allow, all
 * inside it is closed.
 *
 * @example address: container({ street: string(), city: string({ required: true }) })
 */
export function container<
  Parts extends Blueprints,
  const Given extends KnownOptions<Given> = {},
  Stored = ObjectOf<Parts, "created">,
  Holder = Hook["record"],
>(
  blueprints: Parts,
  options?: Given &
    BlueprintOptions<NoInfer<ObjectOf<Parts, "accepted">>, Stored, Holder, NoInfer<ObjectOf<Parts, "patch">>>,
): Made<{ fields: Parts }, Given, Stored, Parts[keyof Parts]> {
  return defineBlueprint(containerKind, options, blueprints);
}
