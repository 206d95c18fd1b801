import type { Condition } from "../../plan/condition.js";
import { partsOfFact, SIGNED_IN } from "./facts.js";
import type { Action } from "./format.js";
import { whoText } from "./who.js";

/** One difference between two access matrices. */
export interface AccessChange {
  /** `changed` is for what may be either: another masker, another relation, or a ref to another model. */
  readonly type: "opened" | "closed" | "changed";
  /** The model's key in the matrix. */
  readonly model: string;
  /** The field's key in the matrix. Absent for the record as a whole, and for a relation. */
  readonly field?: string;
  /** The key of the matrix under which it changed. */
  readonly action: Action | "masked" | "ref" | "relations";
  /** Whom it concerns, spelt as in the matrix. */
  readonly who: string;
  /** One plain line, such as "support can now read User.phone unmasked". */
  readonly message: string;
}

function isPlainName(condition: Condition): boolean {
  if (typeof condition === "boolean") return true;
  if (!("name" in condition)) return "any" in condition && condition.any.every(isPlainName);
  return condition.is && ["role", "relation"].includes(partsOfFact(condition.name)[0]);
}

/** A condition as the subject of a sentence. A bare "editor and owner can" would read as two actors. */
export function subjectFor(who: Condition): string {
  if (typeof who === "object" && "name" in who && who.name === SIGNED_IN)
    return who.is ? "anyone authenticated" : "a stranger";
  return isPlainName(who) ? whoText(who) : `an actor who is ${whoText(who)}`;
}

/** What follows "can" in a sentence about a field, or about the records of a model. */
export function deedFor(action: Action | "masked", target: string): string {
  switch (action) {
    case "masked":
      return `read ${target} masked`;
    case "create":
      return `set ${target} on create`;
    case "setWhenNew":
      return `set ${target} in what an update adds`;
    case "remove":
      return `remove ${target}, or from it`;
    case "store":
      return `update ${target} records, going by the relations that they have afterwards`;
    case "delete":
      return `delete ${target} records`;
    default:
      return `${action} ${target}`;
  }
}
