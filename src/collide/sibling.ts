// Comparing two fields of one object. All of it comes with `sibling()`, so a bundle without that has none.
import { checkArgument, type Report } from "../definition/definition-error.js";
import type { Field } from "../definition/field.js";
import type { Placed } from "../definition/placement.js";
import { Refusal } from "../definition/refusal.js";
import type { Sibling } from "../definition/validators/comparisons.js";
import type { Access } from "../plan/view.js";
import { after, type Eventually, sideBySide } from "../support/eventually.js";
import { suggest } from "../support/suggest.js";
import type { Fields } from "../support/values.js";
import type { Place, Reading } from "./read/reading.js";
import { objectOf } from "./read/structures.js";
import { replaceStored } from "./read/value.js";
import { isTestable } from "./write/check.js";
import { fail, type Slot, type Writing } from "./write/slot.js";

/** Compares the fields of one object, when a collide asks. */
export interface Comparer {
  onRead(run: Reading, access: Access, object: Eventually<Fields>, place: Place): Eventually<Fields>;
  onWrite(run: Writing, parts: readonly Slot[]): void;
}

/** What `sibling()` hands to a comparison. */
export interface SiblingLimit extends Sibling, Placed {
  readonly comparer: Comparer;
}

const MISFITS = "does not fit the rest of the record";

/** The refusal of the first comparison with a sibling that fails. A sibling without a value is skipped. */
function siblingRefusal(
  field: Field,
  value: unknown,
  siblingValue: (name: string) => unknown,
): Refusal | undefined {
  return field.rules.find(({ sibling, test }) => {
    const other = sibling === undefined ? undefined : siblingValue(sibling);
    return other != null && test(value as never, other as never) !== true;
  })?.refusal;
}

/**
 * A transient field that is sent alone changes nothing, so comparing it with a stored value that the actor cannot read
 * would test guesses for free. It is refused whatever is stored.
 */
function refuseGuesses({ past }: Writing, parts: readonly Slot[]): void {
  const isHidden = ({ field, prior, changed, failed }: Slot): boolean =>
    !!prior && !changed && !failed && !field.isTransient && !past!.view[field.index]!.open;
  for (const slot of parts) {
    for (const { sibling: name, refusal } of slot.field.rules) {
      if (name === undefined) continue;
      const other = parts.find(({ field }) => field.name === name);
      const [guess, stored] = other?.field.isTransient ? [other, slot] : [slot, other];
      if (
        !stored ||
        !guess.field.isTransient ||
        !guess.changed ||
        guess.failed ||
        guess.value == null ||
        !isHidden(stored)
      )
        continue;
      fail(guess, guess === slot ? refusal : new Refusal(refusal.code, MISFITS));
    }
  }
}

/** Compares the fields of one object where either side changes. */
function onWrite(run: Writing, parts: readonly Slot[]): void {
  if (run.past) refuseGuesses(run, parts);
  for (const slot of parts) {
    if (slot.field.position !== "field" || !isTestable(slot)) continue;
    const refusal = siblingRefusal(slot.field, slot.value, (name) => {
      const other = parts.find((part) => part.field.name === name)!;
      return !other.failed && (slot.changed || other.changed) && other.value !== "" ? other.value : undefined;
    });
    if (!refusal) continue;
    // An issue must not name a field that the actor neither sent nor may write.
    const sent =
      slot.changed || slot.access.open
        ? slot
        : parts.find(({ field }) => field.name === refusal.params!.sibling)!;
    fail(sent, sent === slot ? refusal : new Refusal(refusal.code, MISFITS));
  }
}

/** Where stored values are checked: compares those that the actor reads unmasked with their siblings. */
function onRead(run: Reading, access: Access, object: Fields, place: Place): Eventually<Fields> {
  const valueOf = (name: string): unknown => {
    const isOpen = access.shown.some((part) => part.open && part.field.name === name);
    return isOpen && !(object[name] instanceof Refusal) ? object[name] : undefined;
  };
  const compared = sideBySide(access.shown, (part) => {
    const { field } = part;
    const refusal = valueOf(field.name) != null && siblingRefusal(field, object[field.name], valueOf);
    return (
      refusal &&
      after(
        replaceStored(run, part, refusal, place, field.name),
        (value) => void (object[field.name] = value),
      )
    );
  });
  return after(compared, () => objectOf(Object.keys(object), Object.values(object)));
}

function checkSibling(name: string, field: Field, report: Report): void {
  const others =
    field.parent?.parts.filter((part) => part !== field && part.position === "field" && !part.compute) ?? [];
  const other = others.find((part) => part.name === name);
  const sortOf = ({ holds }: Field): string =>
    holds === "day" ? "date" : holds === "decimal" ? "number" : holds;
  if (!other) {
    const names = others.map((part) => part.name);
    const fix = names.length > 0 ? `${suggest(name, names)}, or add` : "Add";
    report(`there is no stored field "${name}" beside it`, `${fix} "${name}" to the same object`);
  } else if (sortOf(other) !== sortOf(field)) {
    report(`"${name}" holds another sort of value`, "Use check() instead");
  }
}

/**
 * Names another field of the same object as the limit of a comparison.
 *
 * @example endsAt: date({ validators: [greater(sibling("startsAt"))] })
 */
export function sibling(name: string): Sibling {
  checkArgument("sibling", typeof name === "string", "the name of a field");
  const comparer: Comparer = {
    onRead: (run, access, read, place) => after(read, (object) => onRead(run, access, object, place)),
    onWrite,
  };
  const limit: SiblingLimit = {
    sibling: name,
    comparer,
    checkPlace: (field, report) => checkSibling(name, field, report),
  };
  return Object.freeze(limit);
}
