// What the option `additions` puts into a spec that has been drawn without it.
import { drawScalar } from "./data.js";
import { growTree } from "./trees.js";
import { allIn, fixedOf, HOOKS, isScalarKind, partsOf } from "./vocabulary.js";

/** Choices come often, since only they take a reserve. */
export const ADDED_KINDS = ["decimal", "decimal", "file", "file", "choice", "choice", "choice", "choice"];

const VARIANT_NAMES = { number: ["0", "7"], boolean: ["false", "true"] };

const wants = (dice, addition, share) => !dice.without.includes(addition) && dice.chance(share);
const isSetByInput = (field) => !field.compute && fixedOf(field) === undefined && field.kind !== "ref";

/** It stores nothing, so it cannot have a stored key. */
function isBareFile({ kind, set, item, entry }) {
  return !set && (kind === "file" || (!!(item ?? entry) && isBareFile(item ?? entry)));
}

function addReserve(dice, field) {
  const { roles, relations } = dice.words;
  const reserve = {
    type: "reserve",
    who: dice.some([...roles, ...relations], 1, 2),
    scopes: ["write"],
    also: [],
    values: dice.some((field.item ?? field).values, 1, dice.chance(0.2) ? 2 : 1),
    leave: dice.chance(0.3),
  };
  // A choice that is written and not read is the hard case for a reserve.
  if (!field.policies && dice.chance(0.25))
    field.policies = [{ type: "allow", who: ["*"], scopes: ["write"], also: [] }];
  // Beside `policies: []` it would open the field.
  if (field.policies?.length !== 0) field.policies = [...(field.policies ?? []), reserve];
}

/** What a blueprint may have in any position. */
function addAnywhere(dice, field) {
  const { kind, item } = field;
  if (kind === "poly" && wants(dice, "keyAs", 0.4)) {
    field.keyAs = dice.pick(["number", "boolean"]);
    field.variants = Object.fromEntries(
      partsOf(field).map((part, at) => [VARIANT_NAMES[field.keyAs][at], part]),
    );
  }
  if (!isSetByInput(field)) return;
  if (kind === "file") {
    if (dice.hooks && !field.transient && wants(dice, "set", 0.6)) field.set = true;
    if (dice.validators && dice.chance(0.3)) Object.assign(field, { maxBytes: 95, types: ["image/*"] });
  }
  if (kind === "choice" || item?.kind === "choice") {
    for (const share of [0.5, 0.1]) if (wants(dice, "reserve", share)) addReserve(dice, field);
  }
  const parses = kind === "collection" ? item.kind === "string" : kind in HOOKS.parse;
  if (dice.hooks && parses && wants(dice, "parse", 0.22)) field.parse = true;
}

/** What only a field with a name may have. */
function addToNamed(dice, field) {
  if (!isSetByInput(field)) return;
  if (dice.hooks && isScalarKind(field.kind) && field.default === undefined && wants(dice, "stamp", 0.1)) {
    field.stamp = drawScalar(dice, field);
  } else if (!field.get && !field.set && !field.storedAs && wants(dice, "transient", 0.1)) {
    field.transient = true;
  }
}

function addToPart(dice, field, isNamed) {
  if (field.key === "id" && dice.kinds.includes("decimal") && dice.chance(0.2))
    field.item.fields.id.kind = "decimal";
  if (field.fields) addTo(dice, field.fields);
  else for (const part of partsOf(field)) addToPart(dice, part, false);
  if (isNamed) addToNamed(dice, field);
  addAnywhere(dice, field);
  if (isBareFile(field)) delete field.storedAs;
  // Writing it out multiplies its size.
  if (allIn(field).length <= 12 && wants(dice, "recursive", 0.22)) {
    growTree({ ...dice, drawLeaves: () => addTo(dice, dice.drawLeaves()) }, field);
  }
}

/** Changes the fields of an object in place. `dice` also has the model's `words`, `drawPolicies` and `drawLeaves`. */
export function addTo(dice, fields) {
  const named = Object.entries(fields).filter(([name]) => name !== "id");
  for (const [, field] of named) addToPart(dice, field, true);
  const sent = named.filter(([, field]) => isSetByInput(field));
  for (const [name, field] of sent) {
    const others = sent.map(([other]) => other).filter((other) => other !== name);
    if (others.length > 0 && wants(dice, "requiredWith", 0.1)) field.requiredWith = dice.some(others, 1, 2);
  }
  return fields;
}
