// The code that takes in a valid record on create. It runs no hook and words no issue: wherever either
// is due it gives up, by returning undefined, and the reference executor starts again.
import type { Run } from "../../collide/run.js";
import { looksAround } from "../../collide/write/existing.js";
import { type Field, isStructure } from "../../definition/field.js";
import type { Access } from "../../plan/view.js";
import { keyFieldsOf } from "../../structures/keyed-merge.js";
import { reachedFrom } from "../../support/reach.js";
import { type Fields, isPlainObject } from "../../support/values.js";
import { acceptLeaf, convertLeaf, GIVE_UP, validate } from "./accept-leaf.js";
import { buildObject, mapItems, nestingBelow } from "./fragments.js";
import { Program, quote } from "./program.js";

export type Acceptor = (run: Run, data: unknown) => Fields | undefined;

/** Keys are compared here only where the key that was sent is the key that is stored. */
function giveUpOnRepeatedKeys(access: Access, items: string): string {
  if (access.field.options.key === undefined) return "";
  const key = access.parts[0]!.parts.find(({ field }) => field === keyFieldsOf(access.field)[0]);
  const isAsSent =
    key?.open && key.field.sanitizers.length === 0 && ["text", "number"].includes(key.field.holds);
  if (!isAsSent || key.field.kind.name === "choice") return `if (${items}.length > 1) ${GIVE_UP}`;
  return `if (${items}.length > 1 && new Set(${items}.map((item) => item?.[${quote(key.field.storedAs)}])).size < ${items}.length) ${GIVE_UP}`;
}

function acceptList(program: Program, access: Access, value: string): string {
  const acceptItem = (item: string): string =>
    `if (${item} === undefined) ${GIVE_UP}\n${acceptValue(program, access.parts[0]!, item)}`;
  return `if (!Array.isArray(${value})) ${GIVE_UP}
    ${mapItems(program, value, acceptItem)}
    ${giveUpOnRepeatedKeys(access, value)}`;
}

/** Fills `value`, which is absent or closed, with the field's default. */
function fillAbsent(program: Program, access: Access, value: string): string {
  const { field } = access;
  const { default: initial, set, requiredWith } = field.options;
  if (field.fixed || typeof initial === "function" || (set && initial != null)) return GIVE_UP;
  if (requiredWith || (initial !== undefined && (field.isTransient || field.isInTree))) return GIVE_UP;
  if (initial === undefined) return field.required && access.open ? GIVE_UP : "";
  if (initial === null) return `${value} = null;`;
  if (!isStructure(field)) {
    return `${value} = ${program.refer(initial)}; ${typeof initial === "object" ? convertLeaf(program, field, value, "checked") : ""}`;
  }
  if (Object.keys(initial).length > 0) return GIVE_UP;
  if (field.kind.name === "container")
    return isPlainObject(initial) ? acceptFields(program, access, value, undefined) : GIVE_UP;
  return Array.isArray(initial)
    ? `${value} = [];`
    : field.kind.name === "dictionary"
      ? `${value} = {};`
      : GIVE_UP;
}

/** Puts the accepted fields of the object `sent` into `target`; with no `sent`, their defaults. */
function acceptFields(program: Program, { parts }: Access, target: string, sent: string | undefined): string {
  const stored = parts.filter(
    ({ open, field }) => open || field.fixed || field.options.default !== undefined,
  );
  const values = stored.map(() => program.variable("value"));
  const fields = stored.map((part, at) => {
    const value = values[at]!;
    const { name, options } = part.field;
    if (!sent || !part.open) return `let ${value}; { ${fillAbsent(program, part, value)} }`;
    const aliases = (options.aliases ?? []).map(
      (alias) => `if (${sent}[${quote(alias)}] !== undefined) ${GIVE_UP}`,
    );
    return `let ${value} = ${sent}[${quote(name)}];
      if (Object.prototype[${quote(name)}] !== undefined) ${GIVE_UP}
      if (${value} === undefined) { ${aliases.join("\n")} ${fillAbsent(program, part, value)} }
      else { ${acceptValue(program, part, value)} }`;
  });
  const isWhole = values.map((value) => `${value} !== undefined`).join(" && ") || "true";
  return `${fields.join("\n")}\n${buildObject(
    target,
    stored.map(({ field }) => field.storedAs),
    values,
    isWhole,
  )}`;
}

function acceptObject(program: Program, access: Access, value: string): string {
  const isRefused = access.parts
    .filter(({ open }) => open)
    .map(({ field }) => `name !== ${quote(field.name)}`);
  // The first test lets V8 learn the shape, which makes the second free. Without it, keys might be inherited.
  return `if (typeof ${value} !== "object" || ${value} === null) ${GIVE_UP}
    if (${value}.constructor !== Object || Object.getPrototypeOf(${value}) !== Object.prototype) {
      if (Object.getPrototypeOf(${value}) !== null || Array.isArray(${value})) ${GIVE_UP}
    }
    if (typeof ${value}.toJSON === "function") ${GIVE_UP}
    if (run.terms.rejects) for (const name in ${value}) if (${isRefused.join(" && ") || true}) ${GIVE_UP}
    ${acceptFields(program, access, value, value)}`;
}

function holdsRenamedAndDecimal(field: Field): boolean {
  const inside = reachedFrom(field).slice(1);
  return (
    inside.some(({ storedAs, name }) => storedAs !== name) && inside.some(({ holds }) => holds === "decimal")
  );
}

/** Replaces what was sent, in `value`, by what is to be stored. */
function acceptValue(program: Program, access: Access, value: string): string {
  const { field } = access;
  const acceptStructure =
    field.kind.name === "container"
      ? acceptObject
      : field.kind.name === "collection"
        ? acceptList
        : undefined;
  if (looksAround(field) || field.isTransient || field.isInTree) return GIVE_UP;
  if (field.holds === "file" || (isStructure(field) && !acceptStructure)) return GIVE_UP;
  // `unique()` finds decimals by their names, and here the items are under their stored keys already.
  if (field.rules.length > 0 && holdsRenamedAndDecimal(field)) return GIVE_UP;
  const reserved = access.reserves.flatMap(({ values }) => values);
  const tests = field.rules.map((rule) => validate(program, rule, value));
  return `if (${value} === null) { ${field.nullable && !field.options.requiredWith ? "" : GIVE_UP} }
    else {
      ${acceptStructure ? acceptStructure(program, access, value) : acceptLeaf(program, field, value)}
      ${reserved.length > 0 ? `if (${program.refer(reserved)}.includes(${value})) ${GIVE_UP}` : ""}
      ${tests.join("\n")}
    }`;
}

/** Generates the fast way through a create, given the access to the record. */
export function generateAcceptor(access: Access): Acceptor {
  const program = new Program();
  return program.build(`return function acceptRecord(run, value) {
    if (${!access.open} || run.terms.draft || ${nestingBelow(access.field)} >= run.limits.depth) ${GIVE_UP}
    ${acceptValue(program, access, "value")}
    return value;
  };`);
}
