// How a value is cleaned and tested: the same on a write, and on a read that checks what is stored.
import { convert } from "../definition/convert.js";
import type { Field, Rule } from "../definition/field.js";
import type { Hook } from "../definition/hook.js";
import { Refusal } from "../definition/refusal.js";
import { after, type Eventually, inTurn } from "../support/eventually.js";
import { isBlank } from "../support/values.js";
import { applyTool, received, type Run } from "./run.js";

/** Blank text is no value, except in a string that allows it. */
export function isNoValue(field: Field, value: unknown): boolean {
  return value == null || (isBlank(value) && field.options.allowBlank !== true);
}

/** A converted value after the field's sanitizers: a `Refusal` if one spoiled it, null or undefined if one emptied it. */
export function sanitize(run: Run, field: Field, value: unknown, makeHook: () => Hook): Eventually<unknown> {
  return inTurn(field.sanitizers, value, (current, sanitizer) => {
    if (current == null || current instanceof Refusal) return current;
    return after(applyTool(run, sanitizer, current, "a sanitizer", field, makeHook), (cleaned) => {
      if (typeof cleaned === "function")
        throw new TypeError(`${field.where}: a sanitizer is not called. Write it as trim().`);
      const needsNoConversion =
        cleaned === current || cleaned == null || (field.holds !== "text" && isBlank(cleaned));
      return needsNoConversion ? cleaned : convert(field, cleaned, "sent", run, 0);
    });
  });
}

/** Whether a value passes one validator that compares with no sibling. */
export function passes(
  run: Run,
  field: Field,
  rule: Rule,
  value: unknown,
  makeHook: () => Hook,
): Eventually<boolean> {
  const test = rule.test as (value: unknown, hook?: Hook) => unknown;
  if (rule.builtIn) return test(value) === true;
  const result = received(run, test(value, makeHook()), `validator "${rule.refusal.code}"`, field.where);
  return after(result, (verdict) => verdict === true);
}

/** The refusal of the first of `rules` that a value fails. */
export function firstRefusal(
  run: Run,
  field: Field,
  rules: readonly Rule[],
  value: unknown,
  makeHook: () => Hook,
): Eventually<Refusal | undefined> {
  return inTurn<Rule, Refusal | undefined>(rules, undefined, (refusal, rule) => {
    if (refusal || rule.sibling !== undefined) return refusal;
    return after(passes(run, field, rule, value, makeHook), (passed) =>
      passed ? undefined : rule.refusalOf(value as never),
    );
  });
}

/** What `sibling()` brings to the object whose fields it compares, if any of `fields` has one. */
export function comparerOf(fields: readonly Field[]): Rule["comparer"] {
  for (const { rules } of fields) for (const { comparer } of rules) if (comparer) return comparer;
  return undefined;
}
