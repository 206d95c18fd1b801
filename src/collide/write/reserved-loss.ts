// Whether doing away with something that is stored would lose a reserved value. It goes by what the actor reads, so a
// refusal tells nothing new.
import type { Field } from "../../definition/field.js";
import { Refusal } from "../../definition/refusal.js";
import type { Access } from "../../plan/view.js";
import { isUnselected } from "../../rows/related.js";
import { isUnloaded, isUnloadedAt } from "../../rows/row.js";
import { isNamedBy, tagKeyOf } from "../../structures/variants.js";
import { reachedFrom } from "../../support/reach.js";
import { isObject } from "../../support/values.js";
import type { Writing } from "./slot.js";

const LOSES_RESERVED = new Refusal("forbidden", "is not allowed to lose a reserved value");
export const MAY_LOSE_RESERVED = new Refusal(
  "forbidden",
  "is not allowed to change, as it may hold a reserved value",
);

const choicesWithin = /* @__PURE__ */ new WeakMap<Access, Access[]>();

/** The choices at or inside a field on which a reserve binds the actor. */
export function boundChoices(access: Access): Access[] {
  let choices = choicesWithin.get(access);
  if (!choices)
    choicesWithin.set(access, (choices = reachedFrom(access).filter(({ reserves }) => reserves.length > 0)));
  return choices;
}

/** The values of a choice that must stay once they are stored. */
function lockedValues({ field, reserves }: Access): unknown[] {
  return field.isTransient ? [] : reserves.flatMap(({ values, leave }) => (leave ? [] : values));
}

export function canHoldLocked(access: Access): boolean {
  return boundChoices(access).some((choice) => lockedValues(choice).length > 0);
}

function storedPathOf({ parent, position, storedAs }: Field): string[] {
  return parent ? [...storedPathOf(parent), ...(position === "field" ? [storedAs] : [])] : [];
}

/** Whether the stored record says that it was loaded without a field. */
export function isNotLoaded({ terms }: Writing, { field }: Access): boolean {
  const { existing } = terms;
  const path = storedPathOf(field);
  if (!existing || path.length === 0) return false;
  const key = path[0]!;
  return isUnselected(existing, path.join(".")) || isUnloadedAt(existing, key) || isUnloaded(existing[key]);
}

/** Whether the actor's read says nothing of what is stored at a field: it is closed, masked or not loaded. */
export function isUnseen(run: Writing, access: Access): boolean {
  const { open, visible, parts, field } = run.past!.view[access.field.index]!;
  if (isNotLoaded(run, access)) return true;
  if (field.kind.name === "choice") return !open;
  // A read leaves out a variant that is closed.
  const hidesVariant = (variant: Access, at: number): boolean =>
    !variant.visible && canHoldLocked(access.parts[at]!);
  return !visible || (field.kind.name === "poly" && parts.some(hidesVariant));
}

/** The access to each part of a structure, with what is in it. Fields that are absent are among them. */
function accessesIn({ field, parts }: Access, value: unknown): [Access, unknown][] {
  if (!isObject(value)) return [];
  if (field.kind.partsAre === "field") return parts.map((part) => [part, value[part.field.name]]);
  if (field.kind.partsAre !== "variant") return Object.values(value).map((each) => [parts[0]!, each]);
  return parts.filter((part) => isNamedBy(part.field, value[tagKeyOf(field)])).map((part) => [part, value]);
}

/** Whether a value is, or holds, one that is reserved for others. */
export function holdsReserved(access: Access, value: unknown): boolean {
  if (access.reserves.some(({ values }) => values.includes(value))) return true;
  return (
    boundChoices(access).length > 0 &&
    accessesIn(access, value).some(([part, each]) => holdsReserved(part, each))
  );
}

/** Why the actor may not do away with all that is stored at a field, of which it reads `seen`. */
export function refuseLoss(run: Writing, access: Access, seen: unknown): Refusal | undefined {
  const { field, parts } = access;
  if (!canHoldLocked(access)) return undefined;
  if (field.kind.name === "choice" || seen == null) {
    if (isUnseen(run, access)) return MAY_LOSE_RESERVED;
    return lockedValues(access).includes(seen) ? LOSES_RESERVED : undefined;
  }
  const refusals = accessesIn(access, seen).map(([part, value]) => refuseLoss(run, part, value));
  // Items and entries that the read left out go too.
  if (field.holds !== "object") refusals.push(refuseLoss(run, parts[0]!, undefined));
  return refusals.find(Boolean);
}
