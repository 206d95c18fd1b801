import { isBlank } from "../../support/values.js";
import { defineBlueprint } from "../blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "../blueprint-types.js";
import type { Hook } from "../hook.js";
import type { ScalarKind } from "../kind.js";
import { notAChoice, wrongType } from "../refusal.js";

type Choosable = string | number | boolean;

function isChoosable(value: unknown): value is Choosable {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

function looseText(value: Choosable | bigint): string {
  return String(value).trim().toLowerCase();
}

const choiceKind: ScalarKind = {
  name: "choice",
  holds: "any",
  options: ["values"],
  jsonSchema: {},
  prepare(field, report) {
    const { values } = field.options;
    if (
      !Array.isArray(values) ||
      values.length === 0 ||
      !values.every((each) => isChoosable(each) && !isBlank(each))
    ) {
      field.options = { ...field.options, values: [] };
      return report(
        "its values are not valid",
        "List at least one, each a number, a boolean or text that is not blank",
      );
    }
    if (values.every((each) => typeof each === "string")) field.holds = "text";
    if (values.every((each) => typeof each === "number")) field.holds = "number";
  },
  convert(value, field, source) {
    const values = field.options.values as readonly Choosable[];
    if (values.includes(value as Choosable)) return value;
    if (!isChoosable(value) && typeof value !== "bigint") {
      return source === "sent" ? notAChoice(values) : wrongType("must be text, a number or a boolean");
    }
    const text = looseText(value);
    const matches = values.filter((each) => looseText(each) === text);
    if (matches.length === 1) return matches[0];
    // Rows outlive the list: a value that was once valid can still be read.
    if (source !== "stored") return notAChoice(values);
    return field.holds === "text" || typeof value === "bigint" ? String(value) : value;
  },
};

/**
 * One of `values`. Input may differ from it in case and in the spaces around it.
 *
 * @example plan: choice(["free", "pro"], { default: "free" })
 */
export function choice<
  const Value extends Choosable,
  Given extends KnownOptions<Given> = {},
  Stored = Value,
  Holder = Hook["record"],
>(
  values: readonly Value[],
  options?: Given & BlueprintOptions<NoInfer<Value>, Stored, Holder>,
): Made<{ value: Value }, Given, Stored> {
  return defineBlueprint(choiceKind, { ...options, values });
}
