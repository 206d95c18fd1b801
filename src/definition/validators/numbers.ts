import { decimalOf } from "../decimal.js";
import { checkArgument, checkCount } from "../definition-error.js";
import { builtInValidator } from "./built-in-validator.js";
import type { Validator } from "./validator.js";

function onNumber(validator: Validator<number>): Validator<number> {
  return builtInValidator(validator, { suits: ["number"] });
}

/** A whole number. */
export function integer(message = "must be a whole number"): Validator<number> {
  return onNumber({ code: "integer", message, test: Number.isInteger, jsonSchema: { type: "integer" } });
}

/** A number above zero. */
export function positive(message = "must be greater than 0"): Validator<number> {
  return onNumber({
    code: "positive",
    message,
    test: (value) => value > 0,
    jsonSchema: { exclusiveMinimum: 0 },
  });
}

/** A number below zero. */
export function negative(message = "must be less than 0"): Validator<number> {
  return onNumber({
    code: "negative",
    message,
    test: (value) => value < 0,
    jsonSchema: { exclusiveMaximum: 0 },
  });
}

/** A multiple of `step`, reckoned in decimals: 0.3 is a multiple of 0.1. */
export function multipleOf(step: number, message = `must be a multiple of ${step}`): Validator<number> {
  checkArgument("multipleOf", Number.isFinite(step) && step > 0, "a number above 0");
  const divisor = decimalOf(step);
  const test = (value: number): boolean => {
    const { digits, exponent } = decimalOf(value);
    const scale = 10n ** BigInt(Math.abs(exponent - divisor.exponent));
    return (
      (exponent > divisor.exponent
        ? (digits * scale) % divisor.digits
        : digits % (divisor.digits * scale)) === 0n
    );
  };
  return onNumber({ code: "multipleOf", message, test, params: { step }, jsonSchema: { multipleOf: step } });
}

/** A number with at most `places` decimals. */
export function precision(
  places: number,
  message = `must have at most ${places} decimal place${places === 1 ? "" : "s"}`,
): Validator<number> {
  checkCount("precision", places);
  return onNumber({
    code: "precision",
    message,
    test: (value) => decimalOf(value).exponent >= -places,
    params: { places },
    jsonSchema: { multipleOf: Number(`1e-${places}`) },
  });
}
