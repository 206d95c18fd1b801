import { scalarOf } from "../rows/primitive.js";
import { DEFAULT_LIMITS, type Meter } from "../support/limits.js";
import { isObject } from "../support/values.js";
import { type Field, isScalar, type Source } from "./field.js";

/** A value in its field's own form, or a `Refusal`. From the store, ids and decimals count as their text. */
export function convert(field: Field, value: unknown, source: Source, meter: Meter, depth: number): unknown {
  const { kind } = field;
  if (
    source === "sent" ||
    !isObject(value) ||
    !isScalar(field) ||
    (value instanceof Date && field.holds !== "text")
  )
    return kind.convert(value, field, source, meter, depth);
  return kind.convert(kind.fromDriver?.(value) ?? scalarOf(value), field, source, meter, depth);
}

/** `convert` for a value that is no part of a collide, and has the default limits to itself. */
export function convertAlone(field: Field, value: unknown, source: Source): unknown {
  return convert(field, value, source, { limits: DEFAULT_LIMITS, itemsLeft: DEFAULT_LIMITS.items }, 0);
}
