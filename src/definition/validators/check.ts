import type { Awaitable } from "../../support/eventually.js";
import { checkArgument } from "../definition-error.js";
import type { Field } from "../field.js";
import type { Hook } from "../hook.js";
import type { PlacementCheck } from "../placement.js";
import type { Validator } from "./validator.js";

/** Whether `steps` lead from a field to one of its parts. Indices and dictionary keys are not known yet. */
function leadsSomewhere(field: Field, steps: readonly string[]): boolean {
  return (
    steps.length === 0 ||
    (field.kind.partsAre === "variant" && steps.join(".") === field.options.key) ||
    field.parts.some((part) =>
      part.position === "variant"
        ? leadsSomewhere(part, steps)
        : (part.position !== "field" || part.name === steps[0]) && leadsSomewhere(part, steps.slice(1)),
    )
  );
}

/**
 * A validator of your own. Only `true` passes. On a structure or a model, `path` names the field that
 * gets the issue.
 *
 * @example check(async (email) => !(await users.exists(email)), "is taken", { code: "taken" })
 */
export function check<Value>(
  test: (value: Value, hook: Hook) => Awaitable<boolean>,
  message?: string,
  options?: { readonly code?: string; readonly path?: string },
): Validator<Value>;
/**
 * Cannot be called. TypeScript types the call of a generic function last if one of its signatures returns
 * a function, and only so does a model's own `check` learn the record's type from the blueprints beside it.
 */
export function check<Value>(this: never): () => Value;
export function check(
  test?: Validator<never>["test"],
  message = "is not valid",
  options: { readonly code?: string; readonly path?: string } = {},
): unknown {
  const { code = "check", path, ...unknown } = options;
  checkArgument(
    "check",
    typeof test === "function" && typeof message === "string" && Object.keys(unknown).length === 0,
    "a function, a message and, if needed, { code, path }",
  );
  const checkPlace: PlacementCheck = (field, report) => {
    if (path === undefined || leadsSomewhere(field, path.split("."))) return;
    report(`the path "${path}" of a check() names no field inside it`, "Correct the path, or leave it out");
  };
  return Object.freeze({ code, message, test, path, checkPlace });
}
