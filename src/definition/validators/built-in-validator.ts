import type { Comparer } from "../../collide/sibling.js";
import type { BuiltIn } from "../built-in.js";
import type { Field } from "../field.js";
import type { Placed } from "../placement.js";
import type { StandardSchema } from "../standard-schema.js";
import type { Validator } from "./validator.js";

interface BuiltInValidator extends BuiltIn {
  /** Gives the validator to use on one field, where the test or the wording depends on the field. */
  readonly fit?: (field: Field) => Validator<never>;
  /** Words the refusal of one value, where the validator's message would not name the cause. */
  readonly causeOf?: ((value: never, message: string) => string | undefined) | undefined;
  /** The field whose value `test` takes in place of the hook. */
  readonly sibling?: string | undefined;
  /** Comes with a `sibling`. */
  readonly comparer?: Comparer | undefined;
}

/** A validator for a field of any type. */
export type AnyValidator = (Validator<never> | StandardSchema) &
  Placed & { readonly builtIn?: BuiltInValidator };

export function builtInValidator<Value>(
  validator: Validator<Value> & Placed,
  facts: Omit<BuiltInValidator, "name">,
): Validator<Value> {
  return Object.freeze({ ...validator, builtIn: { ...facts, name: validator.code } });
}
