import { builtInOf } from "../definition/built-in.js";
import { convertAlone } from "../definition/convert.js";
import type { Report } from "../definition/definition-error.js";
import type { Field, Rule } from "../definition/field.js";
import { Refusal } from "../definition/refusal.js";
import type { StandardResult, StandardSchema } from "../definition/standard-schema.js";
import type { BuiltInValidator, Validator } from "../definition/validators/validator.js";
import { isThenable } from "../support/eventually.js";
import { suggest } from "../support/suggest.js";
import { checkSuits } from "./check-policies.js";

function fromSchema(schema: StandardSchema): Validator<unknown> {
  const passed = (result: StandardResult<unknown>): boolean => !result.issues;
  return {
    code: "schema",
    // Not the schema's own message, which may quote the value.
    message: "is not in the expected form",
    test(value) {
      const result = schema["~standard"].validate(value);
      return isThenable(result) ? result.then(passed) : passed(result);
    },
  };
}

/** Whether `steps` lead from a field to one of its parts. Indices and dictionary keys are not known yet. */
function leadsSomewhere(field: Field, steps: readonly string[]): boolean {
  return (
    steps.length === 0 ||
    (field.kind.partsAre === "variant" && steps.join(".") === field.options.key) ||
    field.parts.some((part) =>
      part.position === "variant"
        ? leadsSomewhere(part, steps)
        : (part.position !== "field" || part.name === steps[0]) && leadsSomewhere(part, steps.slice(1)),
    )
  );
}

function toRule(given: Validator<never> | StandardSchema, field: Field, report: Report): Rule {
  const facts = builtInOf<BuiltInValidator>(given);
  const convert = (value: unknown): unknown => {
    const converted = convertAlone(field, value, "checked");
    return converted instanceof Refusal ? undefined : converted;
  };
  checkSuits(given, field, report);
  const validator =
    "~standard" in given ? fromSchema(given) : (facts?.fit?.({ holds: field.holds, convert }) ?? given);
  const { code, message, params, path, test, jsonSchema } = validator;
  const steps = path?.split(".");
  if (steps && !leadsSomewhere(field, steps)) {
    report(`the path "${path}" of a validator names no field inside it`, "Correct the path, or leave it out");
  }
  const within = steps?.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
  return {
    refusal: new Refusal(code, message, params, within),
    test,
    jsonSchema,
    builtIn: !!facts,
    sibling: facts?.sibling,
  };
}

/** A field's validators, fitted to it. */
export function rulesOf(field: Field, report: Report): Rule[] {
  return (field.options.validators ?? []).map((validator) => toRule(validator, field, report));
}

/** Reports each `sibling` of a field that is missing, or that holds another sort of value. */
export function checkSiblings(field: Field, report: Report): void {
  const others =
    field.parent?.parts.filter((part) => part !== field && part.position === "field" && !part.compute) ?? [];
  const sortOf = ({ holds }: Field): string => (holds === "day" ? "date" : holds);
  for (const { sibling } of field.rules) {
    if (sibling === undefined) continue;
    const other = others.find(({ name }) => name === sibling);
    const fix =
      others.length > 0
        ? `${suggest(
            sibling,
            others.map(({ name }) => name),
          )}, or add`
        : "Add";
    if (!other)
      report(`there is no stored field "${sibling}" beside it`, `${fix} "${sibling}" to the same object`);
    else if (sortOf(other) !== sortOf(field))
      report(`"${sibling}" holds another sort of value`, "Use check() instead");
  }
}
