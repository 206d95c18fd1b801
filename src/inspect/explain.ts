import { stateOf } from "../api/interaction.js";
import type { Interaction } from "../api/interaction-types.js";
import { type Destination, follow, leafPaths } from "../collide/can.js";
import { startRun } from "../collide/collide.js";
import { type Answers, viewOfRecord } from "../collide/relations.js";
import type { Terms } from "../collide/terms.js";
import { viewFor } from "../plan/plan.js";
import type { Access, View } from "../plan/view.js";
import { linkedPlan, targetOf } from "../structures/ref.js";
import { type PathArgument, segmentsOf } from "../support/path.js";
import { suggest } from "../support/suggest.js";
import { isRecord } from "../support/values.js";
import { reasonFor, reserveNote, type Situation, storeNote, treeNote } from "./reasons.js";

/** What an actor gets of one field, and why. */
export interface Explanation {
  readonly access: "allow" | "mask" | "deny";
  /** Names the deciding policy and where it was declared. It is for developers: never send it to a client. */
  readonly reason: string;
}

const NARROWEST_FIRST = ["deny", "mask", "allow"] as const;

function explainAccess(situation: Situation, access: Access, isWhole = false): Explanation {
  const { open, visible } = access;
  const reason = reasonFor(situation, access) + (open ? reserveNote(access) + storeNote(situation) : "");
  return { access: open || (visible && isWhole) ? "allow" : visible ? "mask" : "deny", reason };
}

/** Goes on into the record of a ref, which its own model judges. */
function explainInside(terms: Terms, { access, rest, stored }: Destination): Explanation {
  const { field } = access;
  if (terms.plan.base !== "read")
    return { access: "deny", reason: `${field.where} is a ref, and what is inside it can only be read.` };
  const plan = linkedPlan(terms.plan, targetOf(field), terms.actor);
  const answers: Answers = new Map();
  const record = isRecord(stored) ? stored : undefined;
  // As for `can`: `settled` does not reach into other records, so what would have to be waited for is unknown.
  const found = record && viewOfRecord(startRun(terms, true), plan, record, answers);
  const isLate = found instanceof Promise;
  const view = found && !isLate ? found : viewFor(plan, []);
  const situation = { plan, answers: isLate ? new Map() : answers, record };
  const { access: inside, reason } = explainPath(terms, situation, view[0], rest, record);
  const note = isLate ? ", whose relations count as unknown here, since one is async" : "";
  return { access: inside, reason: `${field.where} is a ref to ${plan.definition.name}${note}. ${reason}` };
}

function explainPath(
  terms: Terms,
  situation: Situation,
  record: Access,
  steps: readonly string[],
  stored: unknown,
): Explanation {
  const explanations = follow(record, steps, stored).map((destination) => {
    const { access, rest, isPolyKey } = destination;
    if (rest.length > 0 && access.open) return explainInside(terms, destination);
    const explained = explainAccess(situation, situation.plan.base === "delete" ? record : access, isPolyKey);
    // A path into one linked record asks about that record's field.
    if (rest.length > 0 && access.field.position === "field") return explained;
    return { ...explained, reason: explained.reason + treeNote(situation, access.field) };
  });
  // As for `can`, a path that several variants share is only as open as it is in each.
  const narrowest = NARROWEST_FIRST.flatMap((access) =>
    explanations.filter((each) => each.access === access),
  );
  const { name, fields } = situation.plan.definition;
  const path = steps.join(".");
  return (
    narrowest[0] ?? {
      access: "deny",
      reason: `${name} has no field "${path}". ${suggest(path, leafPaths(fields))}.`,
    }
  );
}

/**
 * Says whether a field is open, masked or closed in an interaction, and which policy decides it. Like `can`,
 * it is judged on `existing`, and with no path it speaks of the record.
 *
 * @example explain(User.interact({ actor, scope: "read", existing: row }), "phone")
 * // { access: "mask", reason: 'User.phone is masked: mask("support", keepLast(4)) on User.phone applies, and no allow does.' }
 */
export function explain(interaction: Interaction, path?: PathArgument): Explanation {
  const state = stateOf(interaction);
  const { terms } = state;
  const [record] = state.view(false) as View;
  const situation = { plan: terms.plan, answers: state.answers, record: terms.existing };
  if (path === undefined) return explainAccess(situation, record, true);
  return explainPath(terms, situation, record, path.length > 0 ? segmentsOf(path) : [""], terms.existing);
}
