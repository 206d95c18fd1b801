// The mistakes in a shape as it was written.
import {
  holdsPolicies,
  holdsRef,
  isBlueprint,
  isPlainObject,
  type Report,
} from "../../../src/adapter/index.js";
import { isModel } from "../options.js";

/** Whether the route takes the shape in, or sends it out. */
type Direction = "in" | "out";

/** Whether a value is meant for an object of a shape. A model and a blueprint are plain objects too. */
export function isShapeObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return isPlainObject(value) && !isModel(value) && !isBlueprint(value);
}

function checkBlueprint(blueprint: unknown, where: string, direction: Direction, report: Report): void {
  if (holdsPolicies(blueprint))
    report(`"${where}" has policies, which a shape cannot have`, "Remove them, or move the field to a model");
  if (direction === "in" && holdsRef(blueprint))
    report(`"${where}" holds a ref, which takes no input`, "Put the model itself in the shape");
}

/** `where` is the option's name, and then the keys that lead to `given`. */
export function checkShape(given: unknown, where: string, direction: Direction, report: Report): void {
  if (isModel(given) || (Array.isArray(given) && given.length === 1 && isModel(given[0]))) return;
  if (Array.isArray(given))
    return report(`"${where}" is not valid`, "Write a list as [Model], or as collection(…) under a key");
  if (!isShapeObject(given))
    return report(
      `"${where}" is not valid`,
      "Give it a model, [Model], or an object of those and of blueprints",
    );

  const parts = Object.entries(given);
  if (parts.length === 0) report(`"${where}" has no keys`, "Add one, or leave it out");
  for (const [key, part] of parts) {
    if (key in Object.prototype)
      report(`"${where}.${key}" is a member of Object.prototype`, "Choose another name");
    if (direction === "in" && !isBlueprint(part) && key.includes("."))
      report(`"${where}.${key}" has a dot in its key, which a path takes for a step`, "Choose another name");
    if (isBlueprint(part)) checkBlueprint(part, `${where}.${key}`, direction, report);
    else checkShape(part, `${where}.${key}`, direction, report);
  }
}
