import loaded from "validator/lib/isURL.js";
import { formatValidator, unwrap } from "./format.js";
import type { Validator } from "./validator.js";

/** An http or https URL, as `isURL` of the validator package sees it. */
export function url(message = "must be a URL that starts with http:// or https://"): Validator<string> {
  const isUrl = unwrap(loaded);
  return formatValidator("url", "uri", message, (text) =>
    isUrl(text, { protocols: ["http", "https"], require_protocol: true }),
  );
}
