// Issues that an adapter finds outside a collide, in the words that a collide would use.
import { convertAlone } from "../definition/convert.js";
import type { Field } from "../definition/field.js";
import {
  FORBIDDEN,
  notAChoice,
  NOT_A_LIST,
  NOT_AN_OBJECT,
  pastLimit,
  Refusal,
  REQUIRED,
} from "../definition/refusal.js";
import { type Issue, issueFrom, type Messages } from "../result/issue.js";
import type { Path } from "../support/path.js";

/** The issue of a closed or unknown field, or with an empty path of the record. */
export function forbiddenAt(path: Path, messages?: Messages): Issue {
  return issueFrom({ path, refusal: FORBIDDEN }, messages);
}

/** The issue of a list that holds more than `max` items. */
export function tooManyItemsAt(path: Path, max: number, messages?: Messages): Issue {
  return issueFrom({ path, refusal: pastLimit("items", max) }, messages);
}

/** The issue of a value that is nested more than `max` levels deep. */
export function tooDeepAt(path: Path, max: number): Issue {
  return issueFrom({ path, refusal: pastLimit("depth", max) }, undefined);
}

/** The issue of a value that is not the structure that it must be. */
export function notAStructureAt(path: Path, wanted: "object" | "list"): Issue {
  return issueFrom({ path, refusal: wanted === "list" ? NOT_A_LIST : NOT_AN_OBJECT }, undefined);
}

/** The issue of a value that is missing or blank. */
export function requiredAt(path: Path): Issue {
  return issueFrom({ path, refusal: REQUIRED }, undefined);
}

/** The issue of a value that is none of `values`. */
export function notAChoiceAt(path: Path, values: readonly unknown[]): Issue {
  return issueFrom({ path, refusal: notAChoice(values) }, undefined);
}

/** A value that was sent, converted to a scalar's type. No sanitizer or validator runs. */
export function convertSent(
  scalar: Field,
  sent: unknown,
  path: Path = [],
): { value?: unknown; issue?: Issue } {
  const value = convertAlone(scalar, sent, "sent");
  return value instanceof Refusal ? { issue: issueFrom({ path, refusal: value }, undefined) } : { value };
}
