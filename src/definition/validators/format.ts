import { builtInValidator } from "./built-in-validator.js";
import type { Validator } from "./validator.js";

/** A CommonJS default export, which Node and bundlers hand over wrapped or not. */
export function unwrap<Test extends (...parameters: never[]) => boolean>(
  loaded: Test | { default: Test },
): Test {
  return typeof loaded === "function" ? loaded : loaded.default;
}

export function formatValidator(
  code: string,
  format: string,
  message: string,
  test: (text: string) => boolean,
  causeOf?: (text: string, message: string) => string | undefined,
): Validator<string> {
  return builtInValidator({ code, message, test, jsonSchema: { format } }, { suits: ["text"], causeOf });
}
