import type { Field } from "../../definition/field.js";
import type { Hook } from "../../definition/hook.js";
import type { Refusal } from "../../definition/refusal.js";
import type { Access, View } from "../../plan/view.js";
import { pathOf, type Trail } from "../../support/path.js";
import type { Fields } from "../../support/values.js";
import { depthAt, type Reading } from "../read/reading.js";
import { hookFor, type Run } from "../run.js";
import type { Differences } from "./echo.js";

/** The state of one create or update. */
export interface Writing extends Run {
  /** On an update: the actor's view in scope `read`, and the read of `existing`. */
  readonly past:
    { readonly view: View; readonly reading: Reading; readonly differences: Differences } | undefined;
  /** What `default`, `fixed` and `stamp` functions threw. The first is thrown on, unless the record has an issue. */
  readonly errors: unknown[];
}

/** What is stored at a slot. Its trail is its path in `existing`. */
export interface Prior extends Trail {
  stored: unknown;
  /** After `get` and conversion, with every part under its name. */
  readonly current: unknown;
}

/** One field on its way in. A write makes a tree of these, and goes over it once for each of its steps. */
export interface Slot extends Trail {
  readonly parent: Slot | undefined;
  readonly field: Field;
  readonly access: Access;
  /** The length of its path. */
  readonly depth: number;
  /** As sent. */
  readonly raw: unknown;
  /** On an update: what the actor reads here. */
  readonly seen: unknown;
  /** Set where an update patches what is stored. Without it the slot is new, and is checked and filled as on create. */
  readonly prior: Prior | undefined;
  /** `filled` by a default, `fixed` or `stamp`, or `sanitized` by a structure around it. */
  origin: "sent" | "filled" | "sanitized";
  /** As hooks see it: accepted, or else as it is stored. */
  value: unknown;
  /** It has a new value, or is to be removed. */
  changed: boolean;
  /** A structure is new, or its items are removed or reordered, whatever changes in its parts. */
  changesItself: boolean;
  /** Nothing that is new in it is stored. For a structure that is not transient itself, that is known after the checks. */
  isTransient: boolean;
  /** In a list that is replaced: whether the actor reads this text for a field in any of its items. */
  isReadInList: ((field: Field, text: string) => boolean) | undefined;
  /** In a draft: what goes to the server in place of the accepted value. */
  sendOn: unknown;
  /** Set on a structure that was opened. */
  parts: Slot[] | undefined;
  /** The structure's parts are laid over what is stored, instead of replacing it. */
  merges: boolean;
  refusals: Refusal[] | undefined;
  /** The keys that were sent in it and refused entry. */
  stripped: (string | number)[] | undefined;
  /** Like `stripped`, for the parts that a sanitizer replaced. */
  strippedEarlier: (string | number)[][] | undefined;
  /** It, or something inside it, has an issue. */
  failed: boolean;
  /** In its stored form, once the record is valid. */
  output: unknown;
}

export function makeSlot(
  parent: Slot | undefined,
  access: Access,
  key: string | number | undefined,
  raw: unknown,
  seen?: unknown,
  prior?: Prior,
): Slot {
  return {
    parent,
    key,
    field: access.field,
    access,
    depth: depthAt(parent, key),
    raw,
    seen,
    prior,
    origin: parent?.origin ?? "sent",
    value: prior?.current,
    changed: false,
    changesItself: false,
    isTransient: access.field.isTransient,
    isReadInList: parent?.isReadInList,
    sendOn: undefined,
    parts: undefined,
    merges: false,
    refusals: undefined,
    stripped: undefined,
    strippedEarlier: undefined,
    failed: false,
    output: undefined,
  };
}

/** Whether a slot changes what is stored. */
export function isChange({ changed, isTransient }: Slot): boolean {
  return changed && !isTransient;
}

export function hookAt(run: Writing, slot: Slot): Hook {
  let root = slot;
  while (root.parent) root = root.parent;
  return hookFor(run, pathOf(slot), root.value as object);
}

/** Gives a slot a value. A named field shows in the object around it at once, for the hooks that follow. */
export function hold(slot: Slot, value: unknown): void {
  slot.value = value;
  if (slot.field.position !== "field") return;
  const holder = slot.parent!.value as Fields;
  if (value === undefined) delete holder[slot.field.name];
  else holder[slot.field.name] = value;
}

/** Gives a slot the value that is to be stored. */
export function settle(slot: Slot, value: unknown): void {
  hold(slot, value);
  slot.changed = true;
}

function markFailed(slot: Slot): void {
  for (let step: Slot | undefined = slot; step && !step.failed; step = step.parent) step.failed = true;
}

export function fail(slot: Slot, refusal: Refusal): void {
  if (slot.origin === "filled" && refusal.code !== "required") {
    throw new TypeError(`${slot.field.where}: its default or fixed value ${refusal.message}.`);
  }
  (slot.refusals ??= []).push(refusal);
  markFailed(slot);
}

/** Whether a key that is refused entry is an issue as well. */
export function isRejected({ terms }: Writing, slot: Slot, key: string | number): boolean {
  return terms.rejects && !terms.isImplied?.(pathOf(slot, key));
}

/** Refuses entry to a closed or unknown key of a structure. */
export function strip(run: Writing, slot: Slot, key: string | number): void {
  if (slot.origin === "filled") {
    throw new TypeError(
      `${slot.field.where}: its default or fixed value has the key "${key}", which is no stored field.`,
    );
  }
  (slot.stripped ??= []).push(key);
  if (isRejected(run, slot, key)) markFailed(slot);
}
