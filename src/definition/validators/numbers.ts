import { checkArgument, checkCount } from "../definition-error.js";
import { compareExactly, exactOf, type ForDecimals, inOneUnit, type Numeric } from "../exact-numbers.js";
import { builtInValidator } from "./built-in-validator.js";
import type { Validator } from "./validator.js";

function onNumber(validator: Validator<Numeric>): Validator<number> {
  return builtInValidator(validator, { suits: ["number", "decimal"] });
}

/** A whole number. */
export function integer(message = "must be a whole number"): Validator<number> & ForDecimals {
  const test = (value: Numeric): boolean =>
    typeof value === "number" ? Number.isInteger(value) : exactOf(value).exponent >= 0;
  return onNumber({ code: "integer", message, test, jsonSchema: { type: "integer" } });
}

/** A number above zero. */
export function positive(message = "must be greater than 0"): Validator<number> & ForDecimals {
  return onNumber({
    code: "positive",
    message,
    test: (value) => compareExactly(value, 0) > 0,
    jsonSchema: { exclusiveMinimum: 0 },
  });
}

/** A number below zero. */
export function negative(message = "must be less than 0"): Validator<number> & ForDecimals {
  return onNumber({
    code: "negative",
    message,
    test: (value) => compareExactly(value, 0) < 0,
    jsonSchema: { exclusiveMaximum: 0 },
  });
}

/** A multiple of `step`, reckoned in decimals: 0.3 is a multiple of 0.1. */
export function multipleOf(
  step: number,
  message = `must be a multiple of ${step}`,
): Validator<number> & ForDecimals {
  checkArgument("multipleOf", Number.isFinite(step) && step > 0, "a number above 0");
  const test = (value: Numeric): boolean => {
    const [units, unitsInStep] = inOneUnit(value, step);
    return units % unitsInStep === 0n;
  };
  return onNumber({ code: "multipleOf", message, test, params: { step }, jsonSchema: { multipleOf: step } });
}

/** A number with at most `places` decimals. */
export function precision(
  places: number,
  message = `must have at most ${places} decimal place${places === 1 ? "" : "s"}`,
): Validator<number> & ForDecimals {
  checkCount("precision", places);
  return onNumber({
    code: "precision",
    message,
    test: (value) => exactOf(value).exponent >= -places,
    params: { places },
    jsonSchema: { multipleOf: Number(`1e-${places}`) },
  });
}
