import { type BuiltIn, markBuiltIn } from "../built-in.js";
import type { Field } from "../field.js";
import type { Validator } from "./validator.js";

export interface BuiltInValidator extends BuiltIn {
  /** Gives the validator to use on one field, where the test or the wording depends on the field. */
  readonly fit?: (field: Field) => Validator<never>;
  /** The field whose value `test` takes in place of the hook. */
  readonly sibling?: string;
  /** Comes with a `sibling`, and compares it when the collide asks. */
  readonly comparer?: unknown;
}

export function builtInValidator<Value>(
  validator: Validator<Value>,
  facts: Omit<BuiltInValidator, "name">,
): Validator<Value> {
  return markBuiltIn(validator, { ...facts, name: validator.code });
}
