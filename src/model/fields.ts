import { type Recipe, recipeOf } from "../definition/blueprint.js";
import type { Blueprint } from "../definition/blueprint-types.js";
import { convertAlone } from "../definition/convert.js";
import type { Report } from "../definition/definition-error.js";
import { type Field, isStructure, type Mutable, type Position } from "../definition/field.js";
import { checkPlacement } from "../definition/placement.js";
import { decides } from "../definition/policy.js";
import { Refusal } from "../definition/refusal.js";
import { checkNames } from "./check-names.js";
import { checkOptions } from "./check-options.js";
import { checkPolicies } from "./check-policies.js";
import type { Vocabulary } from "./definition.js";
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

  function add(blueprint: Blueprint, recipe: Recipe, name: string, parent?: Field): Field {
    const { kind } = recipe;
    const position: Position = parent?.kind.partsAre ?? "record";
    const where = parent ? `${parent.where}.${name}` : name;
    const report = reportAt(where);
    const options = checkOptions(recipe, report);
    const isInPath = position === "field" || position === "entry";
    const fixed = options.stamp ?? options.fixed;
    const field: Mutable<Field> = {
      index: fields.length,
      name,
      position,
      path: isInPath && parent?.path ? `${parent.path}.${name}` : isInPath ? name : (parent?.path ?? ""),
      where,
      parent,
      parts: [],
      inputs: new Map(),
      blueprint,
      kind,
      holds: kind.holds,
      options,
      required: options.required ?? false,
      nullable: options.nullable ?? false,
      storedAs: options.storedAs ?? name,
      get: options.get,
      compute: options.compute,
      fixed,
      sanitizers: options.sanitizers ?? [],
      rules: [],
      policies: options.policies ?? [],
      judge: parent?.judge,
      readOnly: !!(parent?.readOnly || options.compute || fixed || kind.name === "ref"),
      takesBlank: kind.name === "string",
      isKey: false,
    };
    if (decides(options.policies)) field.judge = field;
    fields.push(field);

    field.parts = Object.entries(recipe.parts).flatMap(([partName, part]) => {
      const partRecipe = recipeOf(part);
      if (partRecipe) return [add(part, partRecipe, partName, field)];
      reportAt(`${where}.${partName}`)(
        "it is not a blueprint",
        "Call one, such as string(); put a model in ref()",
      );
      return [];
    });
    field.inputs = inputsOf(field.parts);
    kind.prepare?.(field, report);

    checkPolicies(field, vocabulary, report);
    checkDefault(field, report);

    if (kind.partsAre === "field") checkNames(field.parts, vocabulary, reportAt);
    return field;
  }

  add(record, recipeOf(record)!, modelName);
  // Last, since a validator may name any field of the model.
  for (const field of fields) {
    const report = reportAt(field.where);
    const { policies, sanitizers, options } = field;
    for (const tool of [...policies, ...sanitizers, ...(options.validators ?? [])])
      checkPlacement(tool, field, report, vocabulary.scopes);
    field.rules = (options.validators ?? []).map((validator) => ruleFor(field, validator));
  }
  return fields;
}
