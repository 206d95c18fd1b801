import { isPathOpen } from "../collide/can.js";
import type { Place } from "../collide/read/reading.js";
import { viewOfRecord } from "../collide/relations.js";
import type { Run } from "../collide/run.js";
import { defineBlueprint } from "../definition/blueprint.js";
import type { KnownOptions, Made, ReadOptions } from "../definition/blueprint-types.js";
import { checkUseless, DefinitionError } from "../definition/definition-error.js";
import type { Field } from "../definition/field.js";
import type { Hook } from "../definition/hook.js";
import type { RefKind } from "../definition/kind.js";
import { wrongType } from "../definition/refusal.js";
import { scopesIn } from "../model/base-of.js";
import { FOR_WRITING } from "../model/check-options.js";
import { type Definition, definitionOf } from "../model/definition.js";
import { type Plan, planFor, viewFor } from "../plan/plan.js";
import { isBsonValue } from "../rows/bson.js";
import { bytesOf } from "../rows/bytes.js";
import { primitiveOf } from "../rows/primitive.js";
import { isLazyRelation, loadedRelation } from "../rows/related.js";
import { idText } from "../support/comparable.js";
import { spendItems } from "../support/limits.js";
import { type Fields, isObject, isRecord } from "../support/values.js";
import { containerKind } from "./container.js";
import { fieldsIn } from "./record.js";

const NOT_A_RECORD = wrongType("must be a record, or its id");
const NOT_A_MODEL = {
  cause: "ref() is not given a model",
  fix: "Give it one, or () => Model if that is defined later",
};

const targets = /* @__PURE__ */ new WeakMap<Field, Definition>();

/** The model that a ref leads to. */
export function targetOf(field: Field): Definition {
  let definition = targets.get(field);
  if (!definition) {
    const { target } = field.options;
    definition = definitionOf(typeof target === "function" ? target() : target);
    if (!definition) throw new DefinitionError({ path: field.where, ...NOT_A_MODEL });
    targets.set(field, definition);
  }
  return definition;
}

/** The plan for the records of `definition` that a read of `plan` reaches. A scope that it lacks counts as `read`. */
export function linkedPlan(plan: Plan, definition: Definition, actor: unknown): Plan {
  return planFor(definition, scopesIn(definition, plan.scopes, "read"), actor);
}

function planAt({ terms }: Run, field: Field): Plan {
  return linkedPlan(terms.plan, targetOf(field), terms.actor);
}

/** What a record counts in `limits.items` where each of its own relations may be one more query. */
const LAZY_RECORD = 1000;

/** The records that are being read further up, as this same model. */
function recordsAbove(parent: Place | undefined, definition: Definition): Fields[] {
  const records: Fields[] = [];
  for (let place = parent; place; place = place.parent)
    if (place.definition === definition) records.push(place.record!);
  return records;
}

function isLazy(field: Field, holder: Fields): boolean {
  return field.position === "field" ? isLazyRelation(holder, field.storedAs) : isLazy(field.parent!, holder);
}

/** Whether a record leads back to one that is being read. Lazy relations that lead on for long meet the limit. */
function endsCircle(run: Run, field: Field, record: Fields, parent: Place): boolean {
  const above = recordsAbove(parent, targetOf(field));
  if (above.length === 0 || above.includes(record)) return above.length > 0;
  if (!isLazy(field, parent.record!)) return false;
  // Each load gives new objects, so only their ids can tell.
  const id = idText(record);
  if (id !== undefined && above.some((each) => idText(each) === id)) return true;
  const mayQuery = ({ storedAs }: Field): boolean =>
    isLazyRelation(record, storedAs) && loadedRelation(record, storedAs) === undefined;
  if (targetOf(field).root.parts.some(mayQuery)) spendItems(run, LAZY_RECORD);
  return false;
}

/** A link that was not followed. A record is not asked for its `toJSON`, which would run every getter. */
function isId(value: unknown, field: Field): boolean {
  if (!isObject(value) || bytesOf(value)) return true;
  if (!isRecord(value)) return isBsonValue(value);
  return (
    "toJSON" in value &&
    !targetOf(field).root.parts.some(({ storedAs }) => storedAs in value) &&
    !isObject(primitiveOf(value))
  );
}

const refKind: RefKind = {
  name: "ref",
  holds: "object",
  options: ["target"],

  prepare({ options }, report) {
    const { target } = options;
    checkUseless(options, FOR_WRITING, "a ref, which is read only", report);
    if (typeof target !== "function" && !definitionOf(target)) report(NOT_A_MODEL.cause, NOT_A_MODEL.fix);
  },

  convert: (value, field) => (isId(value, field) ? undefined : isRecord(value) ? value : NOT_A_RECORD),

  read(run, { field }, record: Fields, parent, key) {
    const plan = planAt(run, field);
    if (endsCircle(run, field, record, parent)) return undefined;
    spendItems(run, 1);
    return run.readerFor(plan)(run, record, parent, key);
  },

  partsOf: (field, value) => fieldsIn(targetOf(field).root, value),

  // Going no deeper than what was read also ends input that holds itself.
  isEcho: (field, sent, seen) =>
    seen !== undefined && containerKind.isEcho(targetOf(field).root, sent, seen, false),

  follow: (access, rest, stored) => [{ access, rest, stored }],

  canInside(run, field, steps, given) {
    const stored = isRecord(given) ? given : undefined;
    const plan = planAt(run, field);
    if (run.terms.plan.base !== "read") return false;
    // `settled` does not reach into other records, so a relation that would have to be waited for is unknown.
    const found = stored && viewOfRecord({ ...run, waits: true }, plan, stored, new Map());
    const view = found && !(found instanceof Promise) ? found : viewFor(plan, []);
    return isPathOpen(run, view[0], steps, stored);
  },
};

/**
 * A record of another model, or of this one, which that model's policies judge. It is read only: write
 * the link through a scalar such as `authorId`. For a tree that is written as one record, use `recursive`.
 *
 * @example author: ref(User), replies: collection(ref(() => Comment))
 */
export function ref<
  // Not `() => Model`: checking what the function returns would stop a model from naming itself.
  Target extends
    { readonly "~blueprints"?: unknown; readonly name: string; readonly interact: unknown } | (() => void),
  Given extends KnownOptions<Given, never, keyof ReadOptions<unknown, unknown, unknown>> = {},
  Stored = unknown,
  Holder = Hook["record"],
>(
  target: Target,
  options?: Given & ReadOptions<object, Stored, Holder>,
): Made<{ target: Target }, Given, Stored> {
  return defineBlueprint(refKind, { ...options, target });
}
