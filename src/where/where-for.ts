// What `sqlWhere`, `drizzleWhere`, `prismaWhere` and `mongooseWhere` share.
import { checked } from "../adapter/mistakes.js";
import { checkOptionNames, type Report } from "../definition/definition-error.js";
import type { PathArgument } from "../support/path.js";
import { isPlainObject } from "../support/values.js";
import { nativePart, type NativeRelations } from "./natives.js";
import { rowConditionOf } from "./row-condition.js";
import type { Part, Target } from "./target.js";
import { translate } from "./translate.js";

/** The options that every target takes. */
export interface WhereOptions<Condition> {
  /** For a search: the rows in which this field is open, instead of those that exist for the actor. */
  readonly path?: PathArgument | undefined;
  readonly relations?: NativeRelations<Condition> | undefined;
}

export function checkNatives(relations: unknown, report: Report): void {
  const isValid =
    isPlainObject(relations) && Object.values(relations).every((each) => typeof each === "function");
  if (relations !== undefined && !isValid)
    report('"relations" is not valid', "Give it functions by name, such as { member: ({ actor }) => … }");
}

/** A misspelt `path` would be left out, and the search would reveal the field. `more` names a target's own. */
export function checkWhereOptions(
  callee: string,
  options: WhereOptions<unknown>,
  more: readonly string[] = [],
): void {
  // It runs for every request, and most have nothing to check.
  if (isPlainObject(options) && Object.keys(options).every((name) => name === "path" || more.includes(name)))
    return;
  checked((reportAt) => {
    const report = reportAt(`${callee}()`);
    if (!isPlainObject(options))
      return report("its options are not an object", 'Write them as { path: "email" }');
    checkOptionNames(options, ["path", "relations", ...more], report);
    checkNatives(options.relations, report);
  });
}

/** An interaction's row condition, in a target's own form. */
export function whereFor<Out>(
  interaction: unknown,
  target: Target<Out>,
  { path, relations }: WhereOptions<unknown>,
): Part<Out> {
  const asked = rowConditionOf(interaction, path, relations);
  return translate(asked.condition, target, asked.definition, (test) =>
    nativePart(test, target, asked, relations),
  );
}
