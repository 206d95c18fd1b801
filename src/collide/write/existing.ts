// An update reads `existing` twice: as the actor does, to tell an echo, and whole, for hooks and merging.
import { type Field, isStructure } from "../../definition/field.js";
import type { Definition } from "../../model/definition.js";
import { type Access, ownFieldsView, type View } from "../../plan/view.js";
import { after, type Eventually, together } from "../../support/eventually.js";
import { DEFAULT_LIMITS } from "../../support/limits.js";
import { type Fields, ownValue } from "../../support/values.js";
import { enter, type Reading, startReading } from "../read/reading.js";
import { readFields } from "../read/structures.js";
import type { Run } from "../run.js";
import type { Terms } from "../terms.js";

/** Without the stored record, these would be judged blindly, or lose the parts that a patch leaves out. */
export function needsExisting({ relations, fields }: Definition): boolean {
  return (
    relations.size > 0 ||
    fields.some(
      (field) =>
        (field.parent && isStructure(field)) || field.policies.some((policy) => policy.needsExisting),
    )
  );
}

/** Whether a hook or a validator of this field can look at the rest of the record on a write. */
export function looksAround({ options, fixed, sanitizers, rules }: Field): boolean {
  return (
    !!(options.set ?? options.parse ?? fixed) ||
    typeof options.default === "function" ||
    sanitizers.some((sanitizer) => !sanitizer.builtIn) ||
    rules.some(({ builtIn, sibling }) => !builtIn || sibling !== undefined)
  );
}

/** A bad stored value must not stand in the way of the update that mends it, nor may limits meant for input. */
export function startReadingExisting(
  { terms, waits }: Run,
  readPlan: Terms["plan"],
  readerFor: Reading["readerFor"],
): Reading {
  const limits = {
    ...terms.limits,
    depth: Math.max(terms.limits.depth, DEFAULT_LIMITS.depth),
    items: 2 * Math.max(terms.limits.items, DEFAULT_LIMITS.items),
  };
  const reading = startReading(
    { ...terms, plan: readPlan, scope: "read", stored: undefined, limits },
    waits,
    readerFor,
  );
  return { ...reading, unhooked: terms.draft, lenient: true, gotten: new Map() };
}

/** Reads as much of `existing` as a patch needs: what the actor reads of it, and the whole of it. */
export function readExisting(
  reading: Reading,
  [readable]: View,
  writable: View,
  sent: Fields,
): Eventually<[seen: Fields, current: Fields]> {
  const { existing = {}, draft, plan } = reading.terms;
  const { definition } = plan;
  const place = enter(reading, undefined, undefined, existing, definition);
  const isSent = ({ field }: Access): boolean =>
    [field.name, ...(field.options.aliases ?? [])].some((key) => ownValue(sent, key) !== undefined);
  const readSome = (access: Access, wanted: (part: Access) => boolean): Eventually<Fields> =>
    readFields(reading, { ...access, shown: access.shown.filter(wanted) }, existing, place);

  const needsAll = definition.fields.some(looksAround);
  const seen = draft || !reading.terms.existing ? existing : readSome(readable, isSent);
  // A key that is sent in vain must not run a closed field's getter, which may be a query.
  const isWritten = (part: Access): boolean => isSent(part) && writable[part.field.index]!.open;
  const current = readSome(ownFieldsView(definition)[0], (part) => needsAll || isWritten(part));
  return after(together([seen, current]), (both) => both as [Fields, Fields]);
}
