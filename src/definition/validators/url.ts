import loaded from "validator/lib/isURL.js";
import { checkArgument } from "../definition-error.js";
import { formatValidator, unwrap } from "./format.js";
import type { Validator } from "./validator.js";

interface UrlOptions {
  /** `false` also takes a host without a top-level domain, such as `localhost`. */
  readonly requireTld?: boolean | undefined;
  /** In place of `["http", "https"]`. */
  readonly protocols?: readonly string[] | undefined;
}

const LONGEST = 2084;

function areProtocols(names: unknown): boolean {
  return (
    Array.isArray(names) &&
    names.length > 0 &&
    names.every((name) => typeof name === "string" && /^[a-z][a-z\d+.-]*$/.test(name))
  );
}

/** A URL with other protocols, or without a top-level domain: `url({ requireTld: false })`. */
export function url(options: UrlOptions, message?: string): Validator<string>;
/** An http or https URL, as `isURL` of the validator package sees it. */
export function url(message?: string): Validator<string>;
export function url(first?: UrlOptions | string, second?: string): Validator<string> {
  const [options, message] = typeof first === "string" ? [{}, first] : [first, second];
  const { requireTld = true, protocols: given = ["http", "https"], ...others }: UrlOptions = options ?? {};
  checkArgument(
    "url",
    typeof requireTld === "boolean" && areProtocols(given) && Object.keys(others).length === 0,
    'no options but requireTld, which is true or false, and protocols, such as ["https"]',
  );

  const isUrl = unwrap(loaded);
  const protocols = [...given];
  const starts = protocols.map((name) => `${name}://`);
  const passes = (text: string, needsTld = requireTld): boolean =>
    isUrl(text, { protocols, require_protocol: true, require_tld: needsTld, max_allowed_length: LONGEST });
  const usual = `must be a URL that starts with ${starts.join(" or ")}`;
  const causeOf = (text: string, wording: string): string | undefined => {
    if (wording !== usual || !starts.some((start) => text.toLowerCase().startsWith(start))) return undefined;
    if (text.length > LONGEST) return `must be a URL of at most ${LONGEST} characters`;
    if (/[\s<>]/.test(text)) return "must be a URL without spaces, < or >";
    return passes(text, false)
      ? "must be a URL whose host has a top-level domain, such as .com"
      : "must be a URL with a valid host and port";
  };
  return formatValidator("url", "uri", message ?? usual, (text) => passes(text), causeOf);
}
