import { enterPart } from "../collide/read/reading.js";
import { readFields } from "../collide/read/structures.js";
import { isEcho } from "../collide/write/echo.js";
import { mergeTarget, storedAt } from "../collide/write/prior.js";
import { defineBlueprint } from "../definition/blueprint.js";
import type { BlueprintOptions, Blueprints, KnownOptions, Made } from "../definition/blueprint-types.js";
import type { Field } from "../definition/field.js";
import type { Hook } from "../definition/hook.js";
import { NOT_AN_OBJECT } from "../definition/refusal.js";
import { isFile } from "../definition/upload.js";
import type { ObjectOf } from "../definition/value-types.js";
import { entriesOf, partsOf, plainCopy } from "../rows/contents.js";
import { isUnloaded, unwrapped } from "../rows/row.js";
import { type Fields, isNothing, isRecord } from "../support/values.js";
import { acceptFields, fieldsIn, followField, joinFields, sentKey } from "./record.js";
import { plainStored, structureKind } from "./structure.js";

/** No one writes it, or any part of it, so a client that leaves it out means nothing by that. */
function isNeverSent(field: Field): boolean {
  return field.readOnly || (field.parts.length > 0 && !field.repeats && field.parts.every(isNeverSent));
}

/**
 * A plain copy of a stored object, with its undeclared parts, and the fields that only its getters give. What
 * `changed` replaces is not copied, or a tree would be copied once for each level.
 */
function keptParts(field: Field, stored: Fields, changed: Fields = {}): Fields {
  const declared = new Map(
    field.parts
      .filter(({ compute, isTransient }) => !compute && !isTransient)
      .map((part) => [part.storedAs, part]),
  );
  const kept: Fields = {};
  for (const [key, value] of Object.entries(partsOf(stored, declared.keys()))) {
    // An ORM leaves a relation alone that is not named, and would empty it for undefined.
    if (key === "__proto__" || (isUnloaded(value) && unwrapped(value) === undefined)) continue;
    const part = declared.get(key);
    kept[key] = Object.hasOwn(changed, key) ? undefined : part ? plainStored(part, value) : plainCopy(value);
  }
  return Object.assign(kept, changed);
}

export const containerKind = /* @__PURE__ */ structureKind({
  name: "container",
  holds: "object",
  partsAre: "field",
  convert(given, _field, source) {
    if (isRecord(given)) return isFile(given) ? NOT_AN_OBJECT : given;
    const entries = source === "sent" ? given : entriesOf(given);
    return isRecord(entries) ? entries : NOT_AN_OBJECT;
  },

  read: (run, access, stored: Fields, parent, key) =>
    readFields(run, access, stored, enterPart(run, access.field, parent, key)),

  partsOf: fieldsIn,
  follow: followField,
  copy: (field, stored) => (isRecord(stored) ? keptParts(field, stored) : plainCopy(stored)),

  isEcho(field, sent: Fields, seen, whole, known) {
    const keys = Object.keys(sent);
    const read = seen as Fields | undefined;
    // An empty object where there was nothing asks for a new one, with its defaults.
    if (!read && keys.length === 0) return false;
    const isKept = (part: Field): boolean =>
      (isNeverSent(part) && !part.isKey) || isNothing(read?.[part.name]) || sentKey(part, sent) !== undefined;
    return (
      keys.every((key) => {
        const part = field.inputs.get(key);
        return part ? isEcho(part, sent[key], read?.[part.name], whole, known) : isNothing(sent[key]);
      }) &&
      (!whole || field.parts.every(isKept))
    );
  },

  accept(run, slot, sent: Fields) {
    const stored = mergeTarget<Fields>(run, slot);
    return stored !== false && acceptFields(run, slot, sent, stored);
  },

  join(run, slot, values, toStore) {
    const changed = joinFields(values, toStore);
    return toStore && slot.merges ? keptParts(slot.field, storedAt(run, slot) as Fields, changed) : changed;
  },
});

/**
 * An object with named fields. With policies of its own it is a gate: where they do not allow, all
 * inside it is closed.
 *
 * @example address: container({ street: string(), city: string({ required: true }) })
 */
export function container<
  Parts extends Blueprints,
  Given extends KnownOptions<Given> = {},
  Stored = ObjectOf<Parts, "created">,
  Holder = Hook["record"],
>(
  blueprints: Parts,
  options?: Given &
    BlueprintOptions<NoInfer<ObjectOf<Parts, "accepted">>, Stored, Holder, NoInfer<ObjectOf<Parts, "patch">>>,
): Made<{ fields: Parts }, Given, Stored, Parts[keyof Parts]> {
  return defineBlueprint(containerKind, options, blueprints);
}
