// What a tree of slots has to tell, besides its value.
import { isStructure } from "../../definition/field.js";
import { FORBIDDEN } from "../../definition/refusal.js";
import { pathOf } from "../../support/path.js";
import type { Change, Finding, Trace } from "../outcome.js";
import { isChange, isRejected, type Slot, type Writing } from "./slot.js";
import { asSent } from "./store.js";

/** In blueprint order. An object's refused keys follow its other issues, as they were sent. */
export function findingsIn(run: Writing, root: Slot): Finding[] {
  const findings: Finding[] = [];
  const hasRoom = (): boolean => findings.length < run.limits.issues;
  const visit = (slot: Slot): void => {
    if (!slot.failed || !hasRoom()) return;
    slot.parts?.forEach(visit);
    for (const refusal of slot.refusals ?? []) findings.push({ path: pathOf(slot), refusal });
    for (const key of slot.stripped ?? []) {
      if (hasRoom() && isRejected(run, slot, key))
        findings.push({ path: pathOf(slot, key), refusal: FORBIDDEN });
    }
  };
  visit(root);
  return findings;
}

export function strippedIn(slot: Slot): (string | number)[][] {
  return [
    ...(slot.strippedEarlier ?? []),
    ...(slot.parts ?? []).flatMap(strippedIn),
    ...(slot.stripped ?? []).map((key) => pathOf(slot, key)),
  ];
}

export function tracesIn(run: Writing, slot: Slot): Trace[] {
  const { field, raw, origin } = slot;
  const isShown = (each: Slot): boolean =>
    each.origin !== "filled" || (!run.terms.draft && each.access.openWhenNew);
  const isBlamed = slot.access.open && slot.parent?.refusals?.some(({ within }) => within?.[0] === slot.key);
  if (!isShown(slot) || !(slot.changed || slot.failed || isBlamed)) return [];
  const inside = (slot.parts ?? []).flatMap((part) => tracesIn(run, part));
  // A variant is its poly's value, and has no path of its own.
  if (slot.key === undefined) return inside;
  const value = slot.failed || !slot.changed ? undefined : asSent(run, slot, isShown);
  return [{ path: pathOf(slot), field, value, raw: origin === "filled" ? undefined : raw }, ...inside];
}

export function changesIn(run: Writing, slot: Slot): Change[] {
  if (!isChange(slot)) return [];
  return isStructure(slot.field)
    ? slot.field.kind.changesIn(run, slot)
    : [changeAt(run, slot, slot.prior?.stored)];
}

export function changeAt(run: Writing, slot: Slot, before: unknown): Change {
  return { path: pathOf(slot), before, after: run.terms.draft ? asSent(run, slot) : slot.output };
}
