// What containers, collections, dictionaries and polys have in common. A flat model needs none of it.
import type { Change } from "../collide/outcome.js";
import { sanitize } from "../collide/validate.js";
import { changesNothing, clear, take } from "../collide/write/accept.js";
import { changeAt, changesIn, strippedIn } from "../collide/write/report.js";
import { fail, hold, hookAt, type Slot, type Writing } from "../collide/write/slot.js";
import { checkRequiredWith } from "../collide/write/required-with.js";
import { asDraft, asSent } from "../collide/write/store.js";
import { recipeOf } from "../definition/blueprint.js";
import { checkUseless } from "../definition/definition-error.js";
import { type Field, isStructure } from "../definition/field.js";
import type { StructureKind } from "../definition/kind.js";
import { Refusal } from "../definition/refusal.js";
import { isRemovedByNull } from "../definition/upload.js";
import { FOR_NAMED_FIELDS } from "../model/check-options.js";
import { judgeUpdatesOfStructures } from "../plan/structure-verdicts.js";
import { plainCopy } from "../rows/contents.js";
import { unwrapped } from "../rows/row.js";
import { after, type Eventually } from "../support/eventually.js";
import { checkDepth, DEFAULT_LIMITS, spendItems } from "../support/limits.js";
import { type Fields, isObject } from "../support/values.js";
import { markTransient } from "./transient.js";

/** What one kind of structure has to bring. */
type OwnBehaviour = Omit<StructureKind, "take" | "changesIn" | "markTransient" | "judgeUpdates"> & {
  /** Makes the slot's parts from a value that `convert` has passed, and accepts each. */
  accept(run: Writing, slot: Slot, value: never): Eventually<unknown>;
  /** The leaves that change, if they are not just those of its parts. */
  changedLeaves?(run: Writing, slot: Slot): Change[];
};

/** A deep copy of what is stored for a field, as plain data. */
export function plainStored(field: Field, stored: unknown): unknown {
  // Another record is not this one's to copy, and may lead back to it.
  if (field.kind.name === "ref") return stored;
  const { kind } = field;
  return kind.copy && !field.get ? kind.copy(field, unwrapped(stored)) : plainCopy(stored);
}

/** Takes back what was accepted in a slot, but for the keys that were stripped from it. */
export function reset(slot: Slot): void {
  slot.strippedEarlier = strippedIn(slot);
  slot.parts = slot.stripped = undefined;
  slot.changed = slot.merges = false;
  hold(slot, slot.prior?.current);
}

/** The accepted input, laid over what the actor reads. A patch alone would look as if the rest were missing. */
function proposed(run: Writing, slot: Slot): unknown {
  if (!slot.changed) return plainCopy(slot.seen);
  const { field } = slot;
  if (!slot.parts || !slot.merges || !isStructure(field)) return asSent(run, slot);
  const isList = field.kind.partsAre === "item";
  const parts = slot.parts.filter((part) => part.changed || (isList && part.raw !== undefined));
  const joined = field.kind.join(run, slot, new Map(parts.map((part) => [part, proposed(run, part)])), false);
  return isList ? joined : { ...(plainCopy(slot.seen) as Fields | undefined), ...(joined as Fields) };
}

function sendsOn({ sendOn, parts }: Slot): boolean {
  return sendOn !== undefined || !!parts?.some(sendsOn);
}

/** A sanitizer is given what the actor reads too, and after it that would pass for sent. */
function checkPatchedParts({ parts = [] }: Slot): void {
  for (const part of parts.filter(({ prior }) => prior)) {
    if (part.field.options.requiredWith && part.raw === undefined) checkRequiredWith(part, false);
    checkPatchedParts(part);
  }
}

/** A structure's sanitizers get what is proposed for it. What they return is taken in as if it had been sent. */
function sanitizeStructure(run: Writing, slot: Slot): Eventually<unknown> {
  checkPatchedParts(slot);
  if (slot.failed) return undefined;
  // What a sanitizer gives holds parsed values, which the server would parse again. It sanitizes too.
  if (run.terms.draft && sendsOn(slot)) slot.sendOn = asDraft(run, slot);
  return after(
    sanitize(run, slot.field, proposed(run, slot), () => hookAt(run, slot)),
    (cleaned) => {
      reset(slot);
      slot.origin = "sanitized";
      if (cleaned instanceof Refusal) return fail(slot, cleaned);
      if (cleaned == null) return clear(run, slot);
      return changesNothing(run, slot, cleaned) ? undefined : take(run, slot, cleaned);
    },
  );
}

/** A structure changes leaf by leaf, unless it is a list, is stored through `set`, or takes the place of another. */
function changesInStructure(own: OwnBehaviour, run: Writing, slot: Slot): Change[] {
  const { field, parts, prior } = slot;
  const isWhole =
    !parts || field.kind.partsAre === "item" || field.options.set || (!slot.merges && prior?.current != null);
  const leaves = isWhole
    ? []
    : (own.changedLeaves?.(run, slot) ?? parts.flatMap((part) => changesIn(run, part)));
  return leaves.length > 0 ? leaves : [changeAt(run, slot, plainStored(field, prior?.stored))];
}

function isDeeperThan(value: unknown, depth: number): boolean {
  return (
    isObject(value) && (depth === 0 || Object.values(value).some((part) => isDeeperThan(part, depth - 1)))
  );
}

export function structureKind(own: OwnBehaviour): StructureKind {
  return {
    ...own,
    prepare(field, report) {
      // A copy, so that the model cannot be changed through the object that it was given.
      field.options = { ...field.options, default: plainCopy(field.options.default) };
      for (const { options, position } of field.parts) {
        if (position === "field") continue;
        const useless =
          position === "variant" ? [...FOR_NAMED_FIELDS, "get", "set", "parse"] : FOR_NAMED_FIELDS;
        checkUseless(options, useless, `its ${position}, only on the field itself`, report);
      }
      field.nullRemoves = isRemovedByNull(field);
      own.prepare?.(field, report);
    },
    isEcho(field, value, seen, whole, known) {
      // Below what was read, only this ends input that is too deep or that holds itself.
      if (field.repeats && seen === undefined && isDeeperThan(value, DEFAULT_LIMITS.depth)) return false;
      const found = field.repeats && known?.get(value);
      if (found && found.seen === seen && (whole || !found.whole)) return false;
      const isSame = own.isEcho(field, value, seen, whole, known);
      if (!isSame && field.repeats) known?.set(value, { seen, whole });
      return isSame;
    },
    markTransient,
    // As a list or a dictionary of files does, unless it or they have `set`.
    storesNothing({ options, parts }) {
      const part = own.holds === "object" ? undefined : recipeOf(parts["*"]);
      return !options.set && !!part?.kind.storesNothing?.(part);
    },
    follow(access, steps, stored, followed = new Map()) {
      const { repeats } = access.field;
      if (repeats) {
        // The variants of a poly can all lead to one level, which would be followed once for each at every step.
        const place = `${repeats.index} ${steps.length}`;
        if (followed.has(place) && followed.get(place) === stored) return [];
        followed.set(place, stored);
      }
      return own.follow(access, steps, stored, followed);
    },
    judgeUpdates: judgeUpdatesOfStructures,
    changesIn: (run, slot) => changesInStructure(own, run, slot),
    take(run, slot, value) {
      checkDepth(run, slot.depth);
      if (slot.field.repeats && slot.field.position === "field") spendItems(run, 1);
      return after(own.accept(run, slot, value), () => {
        if (!slot.parts) return undefined;
        slot.changesItself = slot.changed || !slot.merges;
        slot.changed = slot.changesItself || slot.parts.some((part) => part.changed);
        const sanitizes =
          slot.field.sanitizers.length > 0 && slot.origin === "sent" && slot.changed && !slot.failed;
        return sanitizes ? sanitizeStructure(run, slot) : undefined;
      });
    },
  };
}
