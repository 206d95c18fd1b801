import { recipeOf } from "../definition/blueprint.js";
import type { Blueprint } from "../definition/blueprint-types.js";
import { convertAlone } from "../definition/convert.js";
import type { Report } from "../definition/definition-error.js";
import { type Field, isStructure, type Mutable } from "../definition/field.js";
import { checkPlacement } from "../definition/placement.js";
import { Refusal } from "../definition/refusal.js";
import { checkNames } from "./check-names.js";
import { checkOptions } from "./check-options.js";
import { checkPolicies } from "./check-policies.js";
import type { Vocabulary } from "./definition.js";
import { Levels, optionsOfLevels } from "./levels.js";
import { makeField, type Placement } from "./make-field.js";
import { ruleFor } from "./rules.js";

function checkDefault(field: Mutable<Field>, report: Report): void {
  const initial = field.options.default;
  if (initial === null && !field.nullable) report("its default is null", "Add nullable: true");
  if (initial == null || typeof initial === "function") return;
  const converted = convertAlone(field, initial, "checked");
  if (converted instanceof Refusal) report(`its default ${converted.message}`, "Change the default");
  // A copy, so that the model cannot be changed through a date or a JSON value that it was given.
  else if (!isStructure(field)) field.options = { ...field.options, default: converted };
}

function inputsOf(parts: readonly Field[]): Map<string, Field> {
  const byAlias = parts.flatMap((part) =>
    (part.options.aliases ?? []).map((alias) => [alias, part] as const),
  );
  // Names come last, so that the echo of a read-only field is never taken for another field's alias.
  return new Map([...byAlias, ...parts.map((part) => [part.name, part] as const)]);
}

/** Lays a model's blueprints out as fields, the record first, and reports what is wrong with them. */
export function layOutFields(
  modelName: string,
  record: Blueprint,
  vocabulary: Vocabulary,
  reportAt: (where: string) => Report,
): Field[] {
  const fields: Mutable<Field>[] = [];
  const levels = new Levels();
  /** In the order in which their parts were laid out. Those of a tree wait until all its levels are there. */
  let unfinished: Mutable<Field>[] = [];
  /** The fields of later levels, whose mistakes are those of the first. */
  const copies = new Set<Field | undefined>();
  const reportOn = (field: Field): Report => (copies.has(field) ? () => {} : reportAt(field.where));

  function finish(field: Mutable<Field>): void {
    const report = reportOn(field);
    field.kind.prepare?.(field, report);
    checkPolicies(field, vocabulary, report);
    checkDefault(field, report);
    if (field.kind.partsAre === "field") checkNames(field.parts, vocabulary, reportOn);
  }

  function addPart(holder: Field, name: string, part: Blueprint): Field | [] {
    const placement = { name, where: `${holder.where}.${name}`, parent: holder };
    if (recipeOf(part)) return add(part, placement);
    const level = levels.at(part, holder, reportAt(placement.where));
    if (level) return add(level.first.blueprint, { ...placement, level });
    reportAt(placement.where)("it is not a blueprint", "Call one, such as string(); put a model in ref()");
    return [];
  }

  function add(blueprint: Blueprint, placement: Placement): Field {
    const { where, parent, level } = placement;
    const recipe = recipeOf(blueprint)!;
    const isCopy = !!level || (!!parent && copies.has(parent));
    const options = level
      ? optionsOfLevels(level.first)
      : checkOptions(recipe, isCopy ? () => {} : reportAt(where));
    const field = makeField(fields.length, blueprint, options, placement);
    fields.push(field);
    if (isCopy) copies.add(field);

    if (!field.repeats) {
      if (recipe.selves.length > 0) levels.add(field, level);
      field.parts = Object.entries(recipe.parts).flatMap(([name, part]) => addPart(field, name, part));
      field.inputs = inputsOf(field.parts);
    }
    unfinished.push(field);
    if (!parent?.isInTree) {
      for (const each of unfinished)
        if (each.repeats) ({ parts: each.parts, inputs: each.inputs } = each.repeats);
      unfinished.forEach(finish);
      unfinished = [];
    }
    return field;
  }

  add(record, { name: modelName, where: modelName, parent: undefined });
  // Last, since a validator may name any field of the model.
  for (const field of fields) {
    const { policies, sanitizers, options } = field;
    for (const tool of [...policies, ...sanitizers, ...(options.validators ?? [])])
      checkPlacement(tool, field, reportOn(field), vocabulary.scopes);
    field.rules = (options.validators ?? []).map((validator) => ruleFor(field, validator));
  }
  return fields;
}
