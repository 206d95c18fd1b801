import { checkArgument } from "../definition-error.js";
import { builtInValidator } from "./built-in-validator.js";
import type { Validator } from "./validator.js";

/** Text in which `expression` finds a match. Anchor it to test the whole text. */
export function pattern(expression: RegExp, message = `must match ${String(expression)}`): Validator<string> {
  checkArgument("pattern", expression instanceof RegExp, "a regular expression");
  // With g or y, an expression remembers where it stopped, and fails every other call.
  const stateless = new RegExp(expression.source, expression.flags.replace(/[gy]/g, ""));
  return builtInValidator(
    {
      code: "pattern",
      message,
      test: (text) => stateless.test(text),
      params: { pattern: stateless.source },
      // JSON Schema has no way to give flags.
      jsonSchema: /[imsv]/.test(stateless.flags) ? {} : { pattern: stateless.source },
    },
    { suits: ["text", "day"] },
  );
}
