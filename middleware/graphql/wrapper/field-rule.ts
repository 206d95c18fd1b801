import { mistake } from "../errors.js";
import type { Rule } from "./rule.js";

const RULE = /* @__PURE__ */ Symbol("fieldgate.rule");

/** A rule as users hold it. It is a function, so that it fails where it is taken for a resolver. */
export function fieldRule(rule: Rule): unknown {
  const refuse = (): never => {
    throw mistake(
      `guard(${rule.definition.name})`,
      "it has no resolver",
      "Give it one last, or give the rule to guard.schema in fields",
    );
  };
  return Object.assign(refuse, { [RULE]: rule });
}

/** The rule that `fieldRule` was given. Undefined for any other value. */
export function ruleIn(value: unknown): Rule | undefined {
  return (value as { [RULE]?: Rule } | null | undefined)?.[RULE];
}
