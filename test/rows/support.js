import { allow, deny, string } from "fieldgate";
import { interact, modelOf, outcome } from "../core/helpers.js";

export const closed = { policies: [] };

/** These leave a row unfrozen, since some ORMs note things on theirs. */
export const reading = (Model, options) => interact(Model, "read", options);
export const updating = (Model, existing, options) => interact(Model, "update", { existing, ...options });

export const readOf = (blueprints, row) => outcome(reading(modelOf(blueprints)).collide(row));
export const updateOf = (blueprints, row, patch) =>
  outcome(updating(modelOf(blueprints), row).collide(patch));

/** What a relation answers for a row: true, false, or undefined where it opens neither an allow nor a deny. */
export function answerOf(relation, row, actor = { id: "u1" }, blueprints = { other: string() }) {
  const isVisible = (...policies) =>
    reading(modelOf(blueprints, { relations: { it: relation }, policies }), { actor }).collide(row).ok;
  if (isVisible(allow("it"))) return true;
  return isVisible(allow("*"), deny("it")) ? false : undefined;
}
