import { any, type Condition } from "../../plan/condition.js";
import { fingerprint } from "../../support/values.js";
import { isOwnershipText } from "../wording.js";
import { type Cases, casesOf, isRelation, type WithCases } from "./cases.js";
import { type AccessChange, deedFor, subjectFor } from "./change.js";
import type { Diagram } from "./diagram.js";
import { fact } from "./facts.js";
import { type AccessMatrix, type Action, FIELD_ACTIONS } from "./format.js";
import { type Entry, type ModelEntries, readMatrix } from "./read-matrix.js";
import { whoText } from "./who.js";

type Both<Each> = readonly [before: Each, after: Each];

/** A record or a field, and the cases of its model. */
interface Place extends Pick<AccessChange, "model" | "field"> {
  readonly withCases: WithCases;
}

/** The cases in which something changed. Its subject may also name those of `bound`, to stay short. */
interface Difference {
  readonly type: AccessChange["type"];
  readonly changed: Diagram;
  readonly bound: Diagram;
  readonly predicate: string;
}

const NO_ENTRY: Entry = { actions: {}, masks: [] };
const NO_MODEL: ModelEntries = { relations: new Map(), record: NO_ENTRY, fields: new Map() };

function both<From, To>([before, after]: Both<From>, map: (each: From) => To): Both<To> {
  return [map(before), map(after)];
}

function keysOf([before, after]: Both<ReadonlyMap<string, unknown>>): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].sort();
}

function addressOf({ model, field }: Place): Pick<AccessChange, "model" | "field"> {
  return field === undefined ? { model } : { model, field };
}

function nameOf({ model, field }: Place): string {
  return field === undefined ? model : `${model}.${field}`;
}

/** The changes that `find` finds in `inputs`. Where they differ and cannot be compared, access counts as opened. */
function compare(
  place: Place,
  action: AccessChange["action"],
  inputs: Both<unknown>,
  find: (cases: Cases) => Difference[],
): AccessChange[] {
  if (fingerprint(inputs[0]) === fingerprint(inputs[1])) return [];
  const change = (type: AccessChange["type"], who: Condition, message: string): AccessChange => ({
    type,
    ...addressOf(place),
    action,
    who: whoText(who),
    message,
  });
  return place.withCases(
    (cases) =>
      find(cases)
        .filter(({ changed }) => changed !== false)
        .map(({ type, changed, bound, predicate }) => {
          const who = cases.conditionFor(cases.withoutExceptions(changed, bound));
          return change(type, who, `${subjectFor(who)} ${predicate}`);
        }),
    () => [
      change(
        "opened",
        true,
        `"${action}" of ${nameOf(place)} may have been opened: there are too many cases to compare`,
      ),
    ],
  );
}

/** Who gained and who lost a deed. It is no news for those who have, or had, the `greater` access. */
function gainsAndLosses(
  cases: Cases,
  deed: string,
  [before, after]: Both<Diagram>,
  greater: Both<Diagram> = [false, false],
): Difference[] {
  return [
    {
      type: "opened",
      changed: cases.without(after, before, ...greater),
      bound: cases.or([after, greater[1]]),
      predicate: `can now ${deed}`,
    },
    {
      type: "closed",
      changed: cases.without(before, after, ...greater),
      bound: cases.or([before, greater[0]]),
      predicate: `can no longer ${deed}`,
    },
  ];
}

function conditionsFor(entries: Both<Entry>, action: Action, otherwise = false): Both<Condition> {
  return both(entries, ({ actions }) => actions[action] ?? otherwise);
}

function diffAction(place: Place, entries: Both<Entry>, action: Action): AccessChange[] {
  const own = conditionsFor(entries, action);
  const greater = action === "setWhenNew" ? conditionsFor(entries, "update") : ([false, false] as const);
  const isMaskable = action === "read" && entries.some(({ masks }) => masks.length > 0);
  const deed = `${deedFor(action, nameOf(place))}${isMaskable ? " unmasked" : ""}`;
  return compare(place, action, own, (cases) =>
    gainsAndLosses(
      cases,
      deed,
      both(own, (each) => cases.of(each)),
      both(greater, (each) => cases.of(each)),
    ),
  );
}

function diffMasks(place: Place, entries: Both<Entry>): AccessChange[] {
  const inputs = both(entries, ({ masks, actions }) => masks.length > 0 && [masks, actions.read]);
  return compare(place, "masked", inputs, (cases) => {
    const open = both(conditionsFor(entries, "read"), (each) => cases.of(each));
    const masked = both(entries, ({ masks }) => cases.of(any(masks.map(([, when]) => when))));
    const swaps = entries[0].masks.flatMap(([old, before]) =>
      entries[1].masks
        .filter(([masker]) => masker !== old)
        .map(([masker, after]): Difference => {
          const swapped = cases.and([cases.of(before), cases.of(after)]);
          return {
            type: "changed",
            changed: cases.without(swapped, ...open),
            bound: cases.or([swapped, ...open]),
            predicate: `now reads ${nameOf(place)} through ${masker}, not ${old}`,
          };
        }),
    );
    return [...gainsAndLosses(cases, deedFor("masked", nameOf(place)), masked, open), ...swaps];
  });
}

/** Those who could not update before, or cannot now, show in the changes to fields. */
function diffStore(place: Place, records: Both<Entry>): AccessChange[] {
  const store = conditionsFor(records, "store", true);
  return compare(place, "store", store, (cases) => {
    const updaters = cases.and(
      conditionsFor(records, "update").map((each) => cases.forSome(cases.of(each), isRelation)),
    );
    const deed = deedFor("store", nameOf(place));
    return gainsAndLosses(
      cases,
      deed,
      both(store, (each) => cases.and([cases.of(each), updaters])),
    );
  });
}

function diffRef(place: Place, [before, after]: Both<Entry>): AccessChange[] {
  const who = after.actions.read;
  if (before.ref === after.ref || before.actions.read === undefined || who === undefined) return [];
  const [old, target] = both([before, after], ({ ref }) =>
    ref === undefined ? "a plain value" : `a ref to ${ref}`,
  );
  return [
    {
      type: "changed",
      ...addressOf(place),
      action: "ref",
      who: whoText(who),
      message: `${nameOf(place)} is now ${target}, not ${old}`,
    },
  ];
}

function diffRelations(model: string, [before, after]: Both<ModelEntries>): AccessChange[] {
  return [...after.relations].flatMap(([name, now]): AccessChange[] => {
    const old = before.relations.get(name) ?? now;
    const who = whoText(fact("relation", name));
    const message = `the relation ${who} of ${model} is now ${now}, not ${old}`;
    return old === now ? [] : [{ type: "changed", model, action: "relations", who, message }];
  });
}

function diffModel(model: string, models: Both<ModelEntries>): AccessChange[] {
  const isOwnership = (name: string): boolean =>
    models.every(({ relations }) => !relations.has(name) || isOwnershipText(relations.get(name)!));
  const withCases = casesOf(keysOf(both(models, ({ relations }) => relations)).filter(isOwnership));
  const records = both(models, ({ record }) => record);
  const fields = keysOf(both(models, (each) => each.fields)).flatMap((field) => {
    const entries = both(models, (each) => each.fields.get(field) ?? NO_ENTRY);
    return [
      ...diffRef({ model, field, withCases }, entries),
      ...FIELD_ACTIONS.flatMap((action) => [
        ...diffAction({ model, field, withCases }, entries, action),
        ...(action === "read" ? diffMasks({ model, field, withCases }, entries) : []),
      ]),
    ];
  });
  // Whoever may read, create or update the record may do so to some field, where the change shows.
  return [
    ...diffRelations(model, models),
    ...diffStore({ model, withCases }, records),
    ...diffAction({ model, withCases }, records, "delete"),
    ...fields,
  ];
}

/**
 * What was opened and closed between two access matrices. It is empty if every actor has the same access
 * in both. Throws for a matrix that is damaged, or of a newer format version.
 *
 * @example diffAccess(saved, accessMatrix(User)).map(({ message }) => message)
 * // ["support can now read User.phone unmasked"]
 */
export function diffAccess(before: AccessMatrix, after: AccessMatrix): AccessChange[] {
  const matrices = [
    readMatrix(before, "diffAccess: before"),
    readMatrix(after, "diffAccess: after"),
  ] as const;
  return keysOf(matrices).flatMap((model) =>
    diffModel(
      model,
      both(matrices, (each) => each.get(model) ?? NO_MODEL),
    ),
  );
}
