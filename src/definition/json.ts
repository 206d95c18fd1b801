import { embeddedIn } from "../rows/contents.js";
import { dateOf, primitiveOf } from "../rows/primitive.js";
import { checkDepth, type Meter, spendItems } from "../support/limits.js";
import { type Fields, isPlainObject, wireValueOf } from "../support/values.js";
import { defineBlueprint } from "./blueprint.js";
import type { BlueprintOptions, KnownOptions, Made } from "./blueprint-types.js";
import type { Source } from "./field.js";
import type { Hook } from "./hook.js";
import type { WholeKind } from "./kind.js";
import { wrongType } from "./refusal.js";
import type { JsonValue } from "./value-types.js";

const NOT_JSON = wrongType(
  "must be a JSON value: text, a finite number, a boolean, or lists and objects of them",
);

function storedLeafOf(stored: unknown): unknown {
  const leaf = primitiveOf(stored);
  return dateOf(leaf)?.toJSON() ?? leaf;
}

function copyJson(given: unknown, source: Source, meter: Meter, depth: number): unknown {
  const value = source === "sent" || typeof given !== "object" ? given : embeddedIn(given);
  const isList = Array.isArray(value);
  if (!isList && !isPlainObject(value)) {
    const leaf = source === "sent" ? value : storedLeafOf(value);
    return leaf === null || typeof leaf === "string" || typeof leaf === "boolean" || Number.isFinite(leaf)
      ? leaf
      : NOT_JSON;
  }
  checkDepth(meter, depth);
  const names = isList ? undefined : Object.keys(value);
  spendItems(meter, (names ?? (value as unknown[])).length);
  const copy = (isList ? [] : {}) as Fields;
  for (const key of names ?? (value as unknown[]).keys()) {
    const part = source === "sent" ? wireValueOf((value as Fields)[key]) : (value as Fields)[key];
    if (key === "__proto__" || (part === undefined && !isList)) continue;
    if ((copy[key] = copyJson(part, source, meter, depth + 1)) === NOT_JSON) return NOT_JSON;
  }
  return copy;
}

const jsonKind: WholeKind = {
  name: "json",
  holds: "any",
  // A stored value counts its depth as a field at the top would: what a create took must be readable in any list.
  convert: (value, _field, source, meter, depth) =>
    copyJson(value, source, meter, source === "sent" ? depth : 1),
};

/**
 * Any JSON value, copied. Policies judge it as a whole, and an update replaces it as a whole.
 *
 * @example metadata: json({ policies: [allow("admin")] })
 */
export function json<Given extends KnownOptions<Given> = {}, Stored = JsonValue, Holder = Hook["record"]>(
  options?: Given & BlueprintOptions<JsonValue, Stored, Holder, Initial>,
): Made<{ value: JsonValue }, Given, Stored> {
  return defineBlueprint(jsonKind, options);
}

type Initial = string | number | boolean | readonly unknown[] | Readonly<Fields>;
