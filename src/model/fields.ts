import { recipeOf } from "../definition/blueprint.js";
import type { Blueprint } from "../definition/blueprint-types.js";
import { convertAlone } from "../definition/convert.js";
import type { Report } from "../definition/definition-error.js";
import { type Field, isStructure, type Mutable, type Options } from "../definition/field.js";
import { checkPlacement } from "../definition/placement.js";
import { Refusal } from "../definition/refusal.js";
import { checkNames } from "./check-names.js";
import { checkOptions } from "./check-options.js";
import { checkPolicies } from "./check-policies.js";
import type { Vocabulary } from "./definition.js";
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

/** The steps by which a blueprint becomes a field. A `recursive` takes them in an order of its own. */
export interface Layout {
  readonly reportAt: (where: string) => Report;
  /** Adds a field that has no parts yet. */
  begin(blueprint: Blueprint, options: Options, placement: Placement): Mutable<Field>;
  /** Gives a field its parts. `addPart` gives undefined for what is no blueprint. */
  addParts(
    field: Mutable<Field>,
    addPart: (part: Blueprint, placement: Placement) => Field | undefined,
  ): void;
  /** Checks a field whose parts are finished. */
  finish(field: Mutable<Field>, reportAt: Layout["reportAt"]): void;
}

/** Lays a model's blueprints out as fields, the record first, and reports what is wrong with them. */
export function layOutFields(
  modelName: string,
  record: Blueprint,
  vocabulary: Vocabulary,
  reportAt: Layout["reportAt"],
): Field[] {
  const fields: Mutable<Field>[] = [];
  const reports: Report[] = [];

  const layout: Layout = {
    reportAt,
    begin: (blueprint, options, placement) =>
      (fields[fields.length] = makeField(fields.length, blueprint, options, placement)),

    addParts(field, addPart) {
      field.parts = Object.entries(recipeOf(field.blueprint)!.parts).flatMap(([name, blueprint]) => {
        const where = `${field.where}.${name}`;
        const part = addPart(blueprint, { name, where, parent: field });
        if (!part)
          reportAt(where)("it is not a blueprint", "Call one, such as string(); put a model in ref()");
        return part ?? [];
      });
      field.inputs = inputsOf(field.parts);
    },

    finish(field, reportInside) {
      const report = (reports[field.index] = reportInside(field.where));
      field.kind.prepare?.(field, report);
      checkPolicies(field, vocabulary, report);
      checkDefault(field, report);
      if (field.kind.partsAre === "field") checkNames(field.parts, vocabulary, reportInside);
    },
  };

  function add(blueprint: Blueprint, placement: Placement): Field | undefined {
    const recipe = recipeOf(blueprint);
    if (!recipe || recipe.tree) return recipe?.tree?.layOut(layout, blueprint, placement);
    const field = layout.begin(blueprint, checkOptions(recipe, reportAt(placement.where)), placement);
    layout.addParts(field, add);
    layout.finish(field, reportAt);
    return field;
  }

  add(record, { name: modelName, where: modelName, parent: undefined });
  // Last, since a validator may name any field of the model.
  for (const field of fields) {
    const { policies, sanitizers, options } = field;
    for (const tool of [...policies, ...sanitizers, ...(options.validators ?? [])])
      checkPlacement(tool, field, reports[field.index]!, vocabulary.scopes);
    field.rules = (options.validators ?? []).map((validator) => ruleFor(field, validator));
  }
  return fields;
}
