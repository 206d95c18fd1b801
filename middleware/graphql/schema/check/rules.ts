// Checks that each field has the rules that it needs, and that those suit it.
import { isNonNullType } from "graphql";
import type { Report } from "../../../../src/adapter/index.js";
import { layersOf } from "../../results.js";
import { checkNamedArguments, unnamedArguments } from "../../wrapper/fit.js";
import { rulesOn } from "../../wrapper/marks.js";
import type { Rule } from "../../wrapper/rule.js";
import { NO_RESOLVER } from "../../wrapper/wrap.js";
import { type DescribedField, isFreeJson } from "../description.js";

function checkResponse({ response }: Rule, described: DescribedField, report: Report): void {
  const { namedType, modelsBehind, holdsRecords } = described;

  if (response && !isFreeJson(described) && !modelsBehind.has(response)) {
    report(
      `its wrapper's response ${response.name} is not the model of its type ${namedType.name}`,
      "Remove response, or give the field a type of that model",
    );
  }
  if (response === false && holdsRecords) {
    report(
      `its wrapper has response: false, but ${namedType.name} is guarded wherever it is returned`,
      "Remove response, or give the field an open type",
    );
  }
}

export function checkRules(described: DescribedField, report: Report): void {
  const { field, rules, where, isInOpen, isMutation } = described;
  for (const rule of rules) {
    checkNamedArguments(rule, field, report);
    checkResponse(rule, described, report);
  }
  if ([field.resolve, field.subscribe].flatMap(rulesOn).some(({ isForFields }) => isForFields))
    report(...NO_RESOLVER);
  if (rules[0]?.isForFields && rules.length > 1)
    report("it has a rule in fields, and its resolver is wrapped too", "Remove one of them");
  if (isInOpen) return;

  const orOpen = `or add "${where}" to open`;
  if (isMutation && rules.length === 0)
    report(
      "the mutation is not wrapped",
      `Put guard(Model, { scope }, resolver) outermost around it, ${orOpen}`,
    );
  for (const name of unnamedArguments(rules, field, isMutation))
    report(
      `nothing checks its argument "${name}"`,
      `Name it in a wrapper's arg, filter, sort or pass, ${orOpen}`,
    );
}

export function checkPositional(described: DescribedField, report: Report): void {
  const { field, depth, namedType, source } = described;
  if (source === "whole" && !isFreeJson(described))
    report("it is in positional, but its blueprint reads it whole", "Remove it from there");
  else if (depth === 0 && !isFreeJson(described))
    report("it is in positional, but is no list", "Remove it from there");
  else if (depth > 0 && isNonNullType(layersOf(field.type).at(-1)))
    report(
      "it is in positional, but its items cannot be null",
      `Make them ${namedType.name}, without the "!"`,
    );
}
