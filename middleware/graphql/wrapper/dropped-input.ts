// Finds the input fields that no blueprint takes. A collide strips them, whoever sends them.
import type { GraphQLInputType } from "graphql";
import type { Field, Report } from "../../../src/adapter/index.js";
import type { AnyField } from "../results.js";
import { blueprintsAt, choosesVariant, type InputField, inputFieldsOf, variantNamed } from "./input-types.js";
import { inputOf, type Rule } from "./rule.js";

/** The structure whose keys an input object fills: for a list, its items. */
function holderIn(blueprint: Field): Field {
  return blueprint.kind.name === "collection" ? holderIn(blueprint.parts[0]!) : blueprint;
}

export function checkDroppedInput(rule: Rule, field: AnyField, report: Report): void {
  const passed = [
    ...rule.pass,
    ...rule.filter,
    ...rule.sort,
    ...rule.passInside.map((steps) => steps.join(".")),
  ];

  function checkValue(blueprints: readonly Field[], type: GraphQLInputType, name: string): void {
    const holders = blueprints.map(holderIn);
    const leadsToPassed =
      passed.some((each) => each.startsWith(`${name}.`)) && inputFieldsOf(type).length > 0;
    if (holders.length === 0 && !leadsToPassed) {
      return report(
        `its input "${name}" has no blueprint in ${rule.definition.name}, so it never reaches the resolver`,
        `Add a blueprint, or name "${name}" in pass`,
      );
    }
    // A `json` takes any field, and the others fail a write or take none.
    if (holders.some(({ parts }) => parts.length === 0)) return;
    checkFields(holders, inputFieldsOf(type), `${name}.`, type);
  }

  function checkFields(
    holders: readonly Field[],
    fields: readonly InputField[],
    prefix: string,
    type?: GraphQLInputType,
  ): void {
    for (const { name, type: inner } of fields) {
      const isPolyKey = holders.some(
        (holder) => (holder.position === "variant" ? holder.parent! : holder).options.key === name,
      );
      if (isPolyKey || passed.includes(prefix + name)) continue;
      const blueprints = holders.flatMap((holder) =>
        type && choosesVariant(holder, type)
          ? (variantNamed(holder, name) ?? [])
          : blueprintsAt(holder, name),
      );
      checkValue(blueprints, inner, prefix + name);
    }
  }

  const input = inputOf(rule);
  const { root } = rule.definition;
  if (input === false) return checkFields([root], field.args, "");
  const argument = field.args.find(({ name }) => name === input);
  if (argument) checkFields([root], inputFieldsOf(argument.type), `${argument.name}.`);
}
