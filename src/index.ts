export type { Interaction, InteractionOptions } from "./api/interaction-types.js";
export { model } from "./api/model.js";
export type { AnyModel, Creatable, Model, Readable, Stored, Updatable } from "./api/model-types.js";
export { mask } from "./collide/mask.js";
export { only } from "./collide/only.js";
export type { Change } from "./collide/outcome.js";
export { reserve } from "./collide/reserve.js";
export { sibling } from "./collide/sibling.js";
export type { Blueprint } from "./definition/blueprint-types.js";
export { DefinitionError } from "./definition/definition-error.js";
export { file } from "./definition/file.js";
export type { Actor, Hook, Register } from "./definition/hook.js";
export { json } from "./definition/json.js";
export { keepLast, maskEmail, redact } from "./definition/maskers.js";
export { matches } from "./definition/matches/matches.js";
export type { MatchConditions } from "./definition/matches/types.js";
export { allow, deny } from "./definition/policies.js";
export type { Masker, Policy } from "./definition/policy.js";
export { ownedBy, type Relation } from "./definition/relations.js";
export {
  clamp,
  collapseSpaces,
  escapeHtml,
  lowercase,
  normalizeEmail,
  normalizeUnicode,
  round,
  type Sanitizer,
  stripControls,
  trim,
  uppercase,
} from "./definition/sanitizers.js";
export { boolean } from "./definition/scalars/boolean.js";
export { choice } from "./definition/scalars/choice.js";
export { date } from "./definition/scalars/date.js";
export { day } from "./definition/scalars/day.js";
export { decimal } from "./definition/scalars/decimal.js";
export { number } from "./definition/scalars/number.js";
export { string } from "./definition/scalars/string.js";
export type { Upload } from "./definition/upload.js";
export { check } from "./definition/validators/check.js";
export { equal, greater, less, max, min, type Sibling } from "./definition/validators/comparisons.js";
export { email } from "./definition/validators/email.js";
export { maxLength, minLength } from "./definition/validators/length.js";
export { integer, multipleOf, negative, positive, precision } from "./definition/validators/numbers.js";
export { pattern } from "./definition/validators/pattern.js";
export { unique } from "./definition/validators/unique.js";
export { url } from "./definition/validators/url.js";
export { uuid } from "./definition/validators/uuid.js";
export type { Validator } from "./definition/validators/validator.js";
export type { JsonValue } from "./definition/value-types.js";
export type { Collision, Effect } from "./result/collision.js";
export { InputError } from "./result/input-error.js";
export { CollisionError, type Issue } from "./result/issue.js";
export { collection } from "./structures/collection.js";
export { container } from "./structures/container.js";
export { dictionary } from "./structures/dictionary.js";
export { poly } from "./structures/poly.js";
export { recursive } from "./structures/recursive.js";
export { ref } from "./structures/ref.js";
export type { Path } from "./support/path.js";
