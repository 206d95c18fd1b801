import type { Field, Rule } from "../definition/field.js";
import { Refusal } from "../definition/refusal.js";
import type { StandardResult, StandardSchema } from "../definition/standard-schema.js";
import type { AnyValidator } from "../definition/validators/built-in-validator.js";
import type { Validator } from "../definition/validators/validator.js";
import { isThenable } from "../support/eventually.js";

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

/** A validator, fitted to the field that it was put on. */
export function ruleFor(field: Field, given: AnyValidator): Rule {
  const facts = given.builtIn;
  const { code, message, params, path, test, jsonSchema } =
    "~standard" in given ? fromSchema(given) : (facts?.fit?.(field) ?? given);
  const within = path?.split(".").map((step) => (/^\d+$/.test(step) ? Number(step) : step));
  const refusal = new Refusal(code, message, params, within);
  const refusalOf = (value: never): Refusal => {
    const cause = facts?.causeOf?.(value, message);
    return cause ? new Refusal(code, cause, params) : refusal;
  };
  return {
    refusal,
    refusalOf,
    test,
    jsonSchema,
    builtIn: !!facts,
    sibling: facts?.sibling,
    comparer: facts?.comparer,
  };
}
