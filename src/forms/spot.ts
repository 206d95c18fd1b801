// The places of a form, found by walking what the actor may write alongside what it reads.
import { type Field, isStructure } from "../definition/field.js";
import type { Access } from "../plan/view.js";
import { variantOf } from "../structures/variants.js";
import { DEFAULT_LIMITS } from "../support/limits.js";
import type { Path } from "../support/path.js";
import { isNothing, isRecord, ownValue } from "../support/values.js";
import type { Subject } from "./subject.js";

/** One field at one path of a form. */
export interface Spot {
  readonly subject: Subject;
  readonly parent: Spot | undefined;
  readonly access: Access;
  readonly field: Field;
  readonly path: Path;
  /** What is read, else the plain default. */
  readonly value: unknown;
  /** `value` was read from the record, and is no default. */
  readonly isRead: boolean;
  /** Input here is laid over what is stored. Otherwise it is new, as on create. */
  readonly patches: boolean;
  /** Something may be stored here that the actor does not see, such as a password. */
  readonly isUnseen: boolean;
}

export function rootSpot(subject: Subject): Spot {
  const { record: access, seen, readView } = subject;
  const patches = readView !== undefined;
  const state = { value: seen, isRead: seen !== undefined, patches, isUnseen: patches && !seen };
  return { subject, parent: undefined, access, field: access.field, path: [], ...state };
}

function spotIn(
  parent: Spot,
  access: Access,
  step: string | number | undefined,
  given: unknown,
  merges = true,
): Spot {
  const { subject } = parent;
  const { field } = access;
  const patches = merges && parent.patches && (hasStored(parent) || parent.isUnseen);
  const isUnseen =
    patches && given === undefined && (parent.isUnseen || !subject.readView![field.index]!.visible);
  const { default: initial } = field.options;
  // A default in the place of an unseen value would be saved over it. One in a tree may bring levels without end.
  const isTooDeep = parent.path.length >= DEFAULT_LIMITS.depth;
  const value =
    given !== undefined || isUnseen || isTooDeep || typeof initial === "function" ? given : initial;
  const path = step === undefined ? parent.path : [...parent.path, step];
  const isRead = parent.isRead && given !== undefined;
  return { subject, parent, access, field, path, value, isRead, patches, isUnseen };
}

export function hasStored({ isRead, value }: Spot): boolean {
  return isRead && value != null;
}

/** The name of the field that identifies a list's items, or of a poly's key. */
export function keyOf({ options }: Field): string | undefined {
  return options.key as string | undefined;
}

export function fieldSpot(parent: Spot, access: Access): Spot {
  return spotIn(
    parent,
    access,
    access.field.name,
    access.field.isWriteOnly ? undefined : ownValue(parent.value, access.field.name),
  );
}

export function entrySpot(parent: Spot, key: string): Spot {
  return spotIn(parent, parent.access.parts[0]!, key, ownValue(parent.value, key));
}

export function itemsOf({ value }: Spot): readonly unknown[] {
  return Array.isArray(value) ? value : isNothing(value) ? [] : [value];
}

export function entryKeysOf({ value }: Spot): string[] {
  return isRecord(value) ? Object.keys(value).filter((key) => key !== "__proto__") : [];
}

/** The spot of `item` in a list: one of its items, or undefined for a new one. */
export function itemSpot(list: Spot, index: number, item: unknown): Spot {
  const merges = keyOf(list.field) !== undefined && item !== undefined;
  return spotIn(list, list.access.parts[0]!, index, item, merges);
}

/** The variant that a poly starts with, if it has one. */
export function startingVariantOf({ access, field, value }: Spot): Access | undefined {
  return variantOf(access, ownValue(value, keyOf(field)!));
}

/** A tree goes on for ever, so a form has only the levels that hold something, and those that are asked for. */
export function isEmptyLevel({ field, value }: Spot): boolean {
  return field.repeats !== undefined && value == null;
}

export function variantSpot(poly: Spot, access: Access): Spot {
  const isCurrent = access === startingVariantOf(poly);
  return spotIn(poly, access, undefined, isCurrent ? poly.value : undefined, isCurrent);
}

/** The key of an item that is stored: it cannot be changed, and has to be sent back. */
export function isStoredKey({ field, patches, isRead, access }: Spot): boolean {
  return field.isKey && (patches || (isRead && !access.openWhenNew));
}

/** Whether the actor may put a new item, or another variant, into this list or poly. */
export function mayAdd(holder: Spot, part: Access): boolean {
  const { patches, access, field } = holder;
  if (!part.openWhenNew) return false;
  if (!patches) return true;
  if (field.kind.partsAre === "item") return keyOf(field) === undefined ? access.commands : part.adds;
  return access.adds && part.adds && (access.removes || !hasStored(holder));
}

export function isWritable(spot: Spot): boolean {
  const { access, field, patches, parent } = spot;
  if (!patches) return access.openWhenNew;
  // A list without a key is replaced whole.
  if (field.kind.partsAre === "item" && keyOf(field) === undefined) return access.open && access.commands;
  const startsAnew = isStructure(field) && parent && !hasStored(spot) && !spot.isUnseen;
  return startsAnew ? access.adds : access.open;
}

/** The fields of an object that belong in a form. */
export function fieldSpots(object: Spot): Spot[] {
  return object.access.parts
    .map((access) => fieldSpot(object, access))
    .filter((spot) => isStoredKey(spot) || isWritable(spot));
}
