// The way out for one field: fetch or compute, get, convert, mask.
import { convert } from "../../definition/convert.js";
import { type Field, isScalar } from "../../definition/field.js";
import type { Hook } from "../../definition/hook.js";
import { Refusal, REQUIRED } from "../../definition/refusal.js";
import type { Access } from "../../plan/view.js";
import { isLiteral, isUnloaded, isUsual, unwrapped, valueAt, valueBehind } from "../../rows/row.js";
import { after, type Eventually, isThenable } from "../../support/eventually.js";
import { pathOf, type Trail } from "../../support/path.js";
import { type Fields, isBlank } from "../../support/values.js";
import { applyTool, hookFor, received } from "../run.js";
import { audit } from "./audit.js";
import { depthAt, type Place, type Reading } from "./reading.js";

type Key = string | number | undefined;

type Step = (run: Reading, access: Access, value: unknown, parent: Place, key: Key) => Eventually<unknown>;

/** Takes the next step once the value is there. The steps hold no closure, which every call would pay for. */
function proceed(
  step: Step,
  run: Reading,
  access: Access,
  value: Eventually<unknown>,
  parent: Place,
  key: Key,
): Eventually<unknown> {
  return after(value, (settled) => step(run, access, settled, parent, key));
}

function hookAt(run: Reading, parent: Place, key: Key): Hook {
  return hookFor(run, pathOf(parent, key), parent.record!);
}

/** A named field's value in the object that holds it, before `get`. */
export function fetchField(run: Reading, field: Field, holder: Fields, place: Place): Eventually<unknown> {
  if (!field.compute) return valueAt(holder, field.storedAs);
  return received(
    run,
    field.compute(holder as never, hookAt(run, place, field.name)),
    "compute",
    field.where,
  );
}

/** The key under which `Reading.gotten` keeps what `get` gave at a path. */
export function gottenKey(parent: Trail | undefined, key: Key): string {
  return JSON.stringify(pathOf(parent, key));
}

/** Runs a field's `get` on a stored value that is not null or undefined. Without one, it waits for the value. */
function applyGet(run: Reading, field: Field, stored: unknown, parent: Place, key: Key): Eventually<unknown> {
  const get = (): Eventually<unknown> =>
    field.get
      ? received(run, field.get(stored as never, hookAt(run, parent, key)), "get", field.where)
      : received(run, stored, "the row", field.where);
  const { gotten } = run;
  if (!gotten) return get();
  const at = gottenKey(parent, key);
  if (!gotten.has(at)) {
    const result = get();
    gotten.set(at, result);
    if (result instanceof Promise) return after(result, (value) => (gotten.set(at, value), value));
  }
  return gotten.get(at);
}

/** Reads a named field of the stored object `holder`, which is at `place`. */
export function readField(run: Reading, access: Access, holder: Fields, place: Place): Eventually<unknown> {
  const { field } = access;
  if (run.unhooked) return readValue(run, access, holder[field.name], place, field.name);
  if (field.compute)
    return proceed(readValue, run, access, fetchField(run, field, holder, place), place, field.name);
  const property = holder[field.storedAs];
  if (isReady(run, access, property)) return property;
  // Without `get`, `readValue` can tell what any object stands for.
  const isEnough = (typeof property === "object" && !field.get) || isLiteral(holder);
  return readValue(
    run,
    access,
    isEnough ? property : valueBehind(holder, field.storedAs, property),
    place,
    field.name,
  );
}

/** Most values are a string, a number or a boolean in a field of that name, and have nothing more to go through. */
function isReady(run: Reading, { field, masker }: Access, stored: unknown): boolean {
  const isOwnForm =
    typeof stored !== "object" &&
    typeof stored === field.blueprint.kind &&
    (typeof stored !== "number" || Number.isFinite(stored));
  return isOwnForm && !masker && !field.get && run.terms.stored === undefined;
}

/** What the actor gets for a stored value: a value, undefined to leave it out, or a `Refusal`. */
export function readValue(
  run: Reading,
  access: Access,
  stored: unknown,
  parent: Place,
  key: Key,
): Eventually<unknown> {
  if (isReady(run, access, stored)) return stored;
  const { get } = access.field;
  if (run.unhooked || (get ? stored == null : isUsual(stored)))
    return present(run, access, stored, parent, key);
  // An update that cannot wait does without a lazy value, unless it writes that field.
  const goesThroughGet = get ?? (isThenable(stored) && (run.waits || !run.lenient));
  if (!goesThroughGet) return presentHeld(run, access, stored, parent, key);
  return proceed(presentHeld, run, access, applyGet(run, access.field, stored, parent, key), parent, key);
}

/** `present` for a value that may be in its ORM's wrapper. */
const presentHeld: Step = (run, access, given, parent, key) => {
  const value = unwrapped(given);
  // What is not loaded is not missing either. A scalar can still take the id of a record.
  const isLeftOut = isUnloaded(given) && (value === undefined || !isScalar(access.field));
  return isLeftOut ? undefined : present(run, access, value, parent, key);
};

/** `readValue` for a value that is past `get`. */
export function present(
  run: Reading,
  access: Access,
  value: unknown,
  parent: Place,
  key: Key,
): Eventually<unknown> {
  const { field } = access;
  const audited = run.terms.stored !== undefined && !run.lenient;
  let result: Eventually<unknown>;
  if (value == null || isEmptyText(field, value)) {
    result = field.nullable && value !== undefined ? null : undefined;
  } else {
    result = convert(field, value, audited ? "checked" : "stored", run, depthAt(parent, key));
    const { kind } = field;
    // A record that is hidden or not loaded is left out by the rules, and is not a missing value.
    const isLink = kind.name === "ref";
    if (kind.read && result && !(result instanceof Refusal)) {
      result = kind.read(run, access, result as never, parent, key);
      return audited && !isLink ? proceed(checkRead, run, access, result, parent, key) : result;
    }
    if (isLink && !result) return undefined;
  }
  if (audited) return checkStored(run, access, result, parent, key);
  if (result instanceof Refusal) return refuse(run, result);
  return access.masker ? masked(run, access, result, parent, key) : result;
}

/** Stored blank text is no value, except where the field takes it, and in JSON. */
function isEmptyText(field: Field, value: unknown): boolean {
  return isBlank(value) && !field.takesBlank && field.kind.name !== "json";
}

/** What stands in the output for a value that is refused. */
export function refuse(run: Reading, refusal: Refusal): Refusal | undefined {
  if (run.lenient || run.terms.stored === "heal") return undefined;
  run.notes.hasRefusal = true;
  return refusal;
}

/** What stands in the output for a value that is missing (no `refusal`) or bad, where stored values are checked. */
export function replaceStored(
  run: Reading,
  access: Access,
  refusal: Refusal | undefined,
  parent: Place,
  key: Key,
): Eventually<unknown> {
  const { required, options } = access.field;
  const heals = run.terms.stored === "heal" && typeof options.default !== "function";
  if (heals && options.default !== undefined) {
    // A default skips its own validators, but those of a structure have parts to be healed in turn.
    const lenient = !access.field.kind.read;
    const field = { ...access.field, rules: [], sanitizers: [], options: { ...options, default: undefined } };
    return present({ ...run, unhooked: true, lenient }, { ...access, field }, options.default, parent, key);
  }
  const problem = refusal ?? (required ? REQUIRED : undefined);
  return problem && refuse(run, problem);
}

const checkRead: Step = (run, access, value, parent, key) =>
  value && checkStored(run, access, value, parent, key);

function checkStored(
  run: Reading,
  access: Access,
  value: unknown,
  parent: Place,
  key: Key,
): Eventually<unknown> {
  return after(
    audit(run, access, value, () => hookAt(run, parent, key)),
    (result) => {
      if (result === undefined || result instanceof Refusal)
        return replaceStored(run, access, result, parent, key);
      return masked(run, access, result, parent, key);
    },
  );
}

function masked(
  run: Reading,
  { masker, field }: Access,
  value: unknown,
  parent: Place,
  key: Key,
): Eventually<unknown> {
  if (!masker || value == null) return value;
  return applyTool(run, masker, value, "a masker", field, () => hookAt(run, parent, key));
}
