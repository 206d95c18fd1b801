import loaded from "validator/lib/isUUID.js";
import { formatValidator, unwrap } from "./format.js";
import type { Validator } from "./validator.js";

/** A UUID of any version, as `isUUID` of the validator package sees it. */
export function uuid(message = "must be a UUID"): Validator<string> {
  const isUuid = unwrap(loaded);
  return formatValidator("uuid", "uuid", message, (text) => isUuid(text));
}
