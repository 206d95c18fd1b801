import type { Awaitable } from "../../support/eventually.js";
import { type BuiltIn, type Holds, markBuiltIn } from "../built-in.js";
import type { Hook } from "../hook.js";

/** A test that a value must pass, with the issue that it gives otherwise. */
export interface Validator<Value> {
  /** The code of the issue. */
  readonly code: string;
  readonly message: string;
  /** Only `true` passes. Never called with null or undefined. */
  readonly test: (value: Value, hook: Hook) => Awaitable<boolean>;
  /** Copied to the issue, for translations. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** The JSON Schema keywords that say the same. */
  readonly jsonSchema?: Readonly<Record<string, unknown>>;
  /** On a structure or a model: the dotted path, from there, of the field that gets the issue. */
  readonly path?: string;
}

/** The field that a built-in validator was put on. */
export interface Subject {
  readonly holds: Holds;
  /** The value as that field would hold it, or undefined if it cannot. */
  readonly convert: (value: unknown) => unknown;
}

export interface BuiltInValidator extends BuiltIn {
  /** Gives the validator to use on one field, where the test or the wording depends on the field. */
  readonly fit?: (subject: Subject) => Validator<never>;
  /** The field whose value `test` takes in place of the hook. */
  readonly sibling?: string;
}

export function builtInValidator<Value>(
  validator: Validator<Value>,
  facts: Omit<BuiltInValidator, "name">,
): Validator<Value> {
  return markBuiltIn(validator, { name: validator.code, ...facts });
}
