// Whether a rule suits the field that it is on.
import {
  getNamedType,
  type GraphQLArgument,
  type GraphQLResolveInfo,
  isInputObjectType,
  isObjectType,
} from "graphql";
import { checked, type Report, suggest } from "../../../src/adapter/index.js";
import { whereIn } from "../errors.js";
import { type AnyField, isCustomScalar } from "../results.js";
import { withWarnings } from "../warnings.js";
import { checkDroppedInput } from "./dropped-input.js";
import { type InputField, inputFieldsOf, isRearranged } from "./input-types.js";
import { fieldsInCommon } from "./members.js";
import { checkRoundedOutput } from "./rounded-output.js";
import { inputOf, type Rule } from "./rule.js";

function checkName(rule: Rule, steps: readonly string[], field: AnyField, report: Report): void {
  const name = steps.join(".");
  let fields: readonly InputField[] = field.args;
  for (const [at, step] of steps.entries()) {
    const found = fields.find((each) => each.name === step);
    if (!found) {
      const known = fields.map((each) => [...steps.slice(0, at), each.name].join("."));
      const fix = known.length > 0 ? suggest(steps.slice(0, at + 1).join("."), known) : "Remove the name";
      return report(`its wrapper names an argument "${name}" that it does not have`, fix);
    }
    const isInValue = inputOf(rule) === false || (at > 0 && steps[0] === inputOf(rule));
    if (isInValue && at < steps.length - 1 && isRearranged(found.type))
      return report(
        `its wrapper's pass "${name}" leads into a list or a @oneOf`,
        "Pass all of that, or add a blueprint",
      );
    if (isCustomScalar(getNamedType(found.type))) return;
    fields = inputFieldsOf(found.type);
  }
}

/** A misspelt name would leave the real argument unchecked. */
export function checkNamedArguments(rule: Rule, field: AnyField, report: Report): void {
  const { arg, named, passInside } = rule;
  for (const name of arg ? [arg, ...named] : named) checkName(rule, [name], field, report);
  for (const steps of passInside) checkName(rule, steps, field, report);
}

function isNamedBy(rule: Rule, { name }: GraphQLArgument): boolean {
  const input = inputOf(rule);
  return input === false || input === name || rule.named.includes(name);
}

/** The input objects that no rule names; and where the field `writes`, all other arguments but an `ID`. */
export function unnamedArguments(rules: readonly Rule[], field: AnyField, writes: boolean): string[] {
  const needsName = ({ type }: GraphQLArgument): boolean =>
    isInputObjectType(getNamedType(type)) || (writes && getNamedType(type).name !== "ID");
  return field.args
    .filter((argument) => needsName(argument) && !rules.some((rule) => isNamedBy(rule, argument)))
    .map(({ name }) => name);
}

/** Throws where a wrapper would not do what it seems to. Start-up may not have seen it, or there was none. */
export function checkFirstCall(
  rule: Rule,
  field: AnyField,
  info: GraphQLResolveInfo,
  isAlone: boolean,
): void {
  const where = whereIn(info);
  const type = getNamedType(field.type);
  const response = rule.response ?? rule.definition;
  checked((reportAt) => {
    const report = reportAt(where);
    checkNamedArguments(rule, field, report);
    if (inputOf(rule) && rule.arg === undefined && !field.args.some(({ name }) => name === "input")) {
      for (const name of unnamedArguments([rule], field, true))
        report(`it has no "input", so nothing checks "${name}"`, "Name it in arg or pass, or set arg: false");
    }
    if (isAlone && response && isObjectType(type) && fieldsInCommon(type, response).length === 0) {
      report(
        `its type ${type.name} has no field of ${response.name}`,
        "Give the wrapper a model of that type as response, or use guard.schema",
      );
    }
  });
  if (!isAlone) return;
  withWarnings((warnAt) => {
    checkDroppedInput(rule, field, warnAt(where));
    if (response) checkRoundedOutput(info.schema, type, response.root, warnAt);
  });
}
