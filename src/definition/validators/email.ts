import loaded from "#is-email";
import { formatValidator, unwrap } from "./format.js";
import type { Validator } from "./validator.js";

// The shapes that nearly all addresses have, each of which `isEmail` accepts too, many times slower.
// Every repeat starts with a character that the one before cannot take, so matching is linear.
const COMMON_ADDRESS = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d]+(?:-[a-z\d]+)*\.)+[a-z]{2,}$/i;

// Up to this length, no part of an address can pass its own limit.
const SHORT = 64;

function isAddress(text: string): boolean {
  if (text.length <= SHORT && COMMON_ADDRESS.test(text)) return true;
  // `isEmail` throws on half a surrogate pair.
  return !/\p{Cs}/u.test(text) && unwrap(loaded)(text);
}

/** An email address, as `isEmail` of the validator package sees it. */
export function email(message = "must be an email address"): Validator<string> {
  return formatValidator("email", "email", message, isAddress);
}
