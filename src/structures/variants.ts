// How a poly's key names its variant.
import type { Field } from "../definition/field.js";
import { truthOf } from "../definition/scalars/boolean.js";
import type { Access } from "../plan/view.js";
import { valueAt } from "../rows/row.js";
import { type Fields, isRecord } from "../support/values.js";

export function tagKeyOf(field: Field): string {
  return field.options.key as string;
}

/** What a stored object holds at the poly's key. */
export function tagIn(field: Field, stored: Fields): unknown {
  return valueAt(stored, tagKeyOf(field));
}

/** The value at the poly's key that stands for a variant: its name, in the type that `keyAs` gives. */
export function tagOf({ name, parent }: Field): string | number | boolean {
  const { keyAs } = parent!.options;
  return keyAs === "number" ? Number(name) : keyAs === "boolean" ? name === "true" : name;
}

export function isNamedBy({ name, parent }: Field, tag: unknown): boolean {
  // As a form sends it, or as a database without booleans holds it.
  if (parent!.options.keyAs === "boolean") return String(truthOf(tag)) === name;
  return name === (typeof tag === "number" || typeof tag === "bigint" ? String(tag) : tag);
}

/** The variant that is named by `tag`, the value at the poly's key. */
export function variantOf(access: Access, tag: unknown): Access | undefined {
  return access.parts.find(({ field }) => isNamedBy(field, tag));
}

export function variantIn(field: Field, value: unknown): Field | undefined {
  const tag = isRecord(value) ? tagIn(field, value) : undefined;
  return field.parts.find((variant) => isNamedBy(variant, tag));
}

export function without(value: Fields, key: string | undefined): Fields {
  if (key === undefined) return value;
  const { [key]: _, ...rest } = value;
  return rest;
}

export function untagged(field: Field, value: Fields): Fields {
  return without(value, tagKeyOf(field));
}
