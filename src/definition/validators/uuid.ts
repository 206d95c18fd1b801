import loaded from "validator/lib/isUUID.js";
import { checkArgument } from "../definition-error.js";
import { formatValidator, unwrap } from "./format.js";
import type { Validator } from "./validator.js";

interface UuidOptions {
  /** Takes any 32 hex digits in a UUID's five groups, such as a sequential GUID of SQL Server. */
  readonly loose?: boolean | undefined;
}

const USUAL = "must be a UUID";

/** With `loose`, also a UUID whose version and variant digits are not the standard's. */
export function uuid(options: UuidOptions, message?: string): Validator<string>;
/** A UUID of any version, as `isUUID` of the validator package sees it. */
export function uuid(message?: string): Validator<string>;
export function uuid(first?: UuidOptions | string, second?: string): Validator<string> {
  const [options, message] = typeof first === "string" ? [{}, first] : [first, second];
  const { loose = false, ...others }: UuidOptions = options ?? {};
  const isValid = typeof loose === "boolean" && Object.keys(others).length === 0;
  checkArgument("uuid", isValid, "no option but loose, which is true or false");

  const isUuid = unwrap(loaded);
  const causeOf = (text: string, wording: string): string | undefined =>
    wording === USUAL && isUuid(text, "loose")
      ? "must be a UUID whose version and variant digits are those of the standard"
      : undefined;
  const test = (text: string): boolean => isUuid(text, loose ? "loose" : "all");
  return formatValidator("uuid", "uuid", message ?? USUAL, test, causeOf);
}
