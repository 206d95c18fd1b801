// How a poly's key names its variant.
import type { Field } from "../definition/field.js";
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

export function isNamedBy({ name }: Field, tag: unknown): boolean {
  return name === (typeof tag === "number" ? String(tag) : tag);
}

/** The variant whose name is `tag`, the text at the poly's key. */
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
