// All that `middleware/` and `cli/` may use besides the public entry points. It is not published as one.
// Plans and conditions stay behind it: an adapter asks a question, and never judges a policy.

// What does a model declare?
export { needsExisting } from "../collide/write/existing.js";
export { holdsPolicies, holdsRef, isBlueprint } from "./blueprints.js";
export type { BlueprintKind } from "../definition/blueprint-types.js";
export { compareExactly } from "../definition/exact-numbers.js";
export { type Field, isScalar } from "../definition/field.js";
export { type BaseScope, isWrite } from "../definition/scopes.js";
export { isStoredAsDeclared } from "../definition/stored-paths.js";
export { baseOf, scopesIn } from "../model/base-of.js";
export { type Definition, definitionOf } from "../model/definition.js";
export { namesReadIn } from "./names-read.js";
export { targetOf } from "../structures/ref.js";
export { tagOf } from "../structures/variants.js";

// What may this actor do, and what could any actor?
export { AnyActor } from "./any-actor.js";
export { type Access, FieldReader, type Place } from "./field-reader.js";
export { AdapterInteraction, type Queryable } from "./interaction.js";
export { ActorSchemas } from "./schemas.js";

// What was sent, and what is wrong with it?
export { markUpload } from "../definition/upload.js";
export { type FormBody, nestFormBody } from "../forms/nest-form-body.js";
export { type FormEntries, nestForm, type Outline } from "../forms/nest-form.js";
export { describeIssue, type Messages } from "../result/issue.js";
export { DEFAULT_LIMITS, type Limits } from "../support/limits.js";
export {
  convertSent,
  forbiddenAt,
  notAChoiceAt,
  notAStructureAt,
  requiredAt,
  tooDeepAt,
  tooManyItemsAt,
} from "./issues.js";
export {
  createInteractionIn,
  JoinedCollision,
  recordIn,
  soleRecordIn,
  type Taken,
  under,
} from "./joined-collision.js";

// What does a store need to know?
export type { LinkLoader } from "../collide/terms.js";
export { type Edit, editsOf } from "./edits.js";
export { plainCopy } from "../rows/contents.js";
export { FOR_RELATIONS, loadedForRelations } from "../rows/for-relations.js";
export { READY_STORE, type ReadyStoreHooks, readyStoreHooksOf } from "./ready-store.js";
export {
  asksOnly,
  checkRowConditions,
  isWritable,
  mayStoreWith,
  meetsOnly,
  purposeOf,
  type Reads,
  readsOf,
  reservedKeysOf,
} from "./stores.js";

// What does an ORM's row hold?
export { reachedFrom } from "../support/reach.js";
export { bytesOf } from "../rows/bytes.js";
export { primitiveOf } from "../rows/primitive.js";
export { isUnloaded, unwrapped, valueAt, valueBehind } from "../rows/row.js";

// How does a row condition become a database's own?
export { comparableOf, isInOrder, momentOf } from "../support/comparable.js";
export * as columnTypes from "../where/column-types.js";
export type { ColumnType } from "../where/column-types.js";
export * as decimalDigits from "../where/decimal-digits.js";
export { checkFilled, widensInSilence } from "../where/natives.js";
export * as sqlTarget from "../where/sql/index.js";
export type { Dialect, Sql } from "../where/sql/index.js";
export { keepingPlaces, logicOf, rowPlace, Untranslatable } from "../where/target.js";
export type { List, Part, Place as RowPlace, Scalar, Target } from "../where/target.js";
export { blueprintInside, translate } from "../where/translate.js";
export { allOf, anyOf, type RowCondition, type RowTest } from "../where/tree.js";
export { checkNatives, checkWhereOptions, whereFor, type WhereOptions } from "../where/where-for.js";

// Is this a saved access matrix?
export { checkMatrix, claimsToBeMatrix, UnreadableMatrix } from "../inspect/matrix/read-matrix.js";

// Mistakes at set-up.
export { limitsOf } from "../api/interaction-options.js";
export { checkOptionNames, type Report } from "../definition/definition-error.js";
export { suggest } from "../support/suggest.js";
export { checked, type ReportAt } from "./mistakes.js";

// Types that an adapter's own public types are made of.
export type { ScopeOf } from "../api/model-types.js";
export type { Flat, ObjectOf, TraitsOf, ValueOf } from "../definition/value-types.js";
export type { ActorInput, Context } from "../definition/hook.js";

// Helpers that know nothing of models.
export { abandonable, adopt, after, isThenable, orElse, together } from "../support/eventually.js";
export type { Awaitable, Eventually } from "../support/eventually.js";
export {
  type Fields,
  isObject,
  isPlainObject,
  isRecord,
  ownValue,
  sameData,
  toList,
} from "../support/values.js";
