// What the schemas of values that are read and of values that are sent have in common.
import type { Field } from "../../definition/field.js";
import { tagKeyOf, tagOf } from "../../structures/variants.js";
import type { JsonSchema } from "./keywords.js";

/** The key of a poly, with its value for one variant. */
export interface Tag {
  readonly key: string;
  readonly value: string | number | boolean;
  readonly isRequired: boolean;
}

export interface Property {
  readonly name: string;
  /** Undefined where the field is closed. */
  readonly schema: JsonSchema | undefined;
  readonly isRequired: boolean;
}

/** Undefined for a field that is no variant. */
export function tagFor(field: Field, isRequired = true): Tag | undefined {
  if (field.position !== "variant") return undefined;
  return { key: tagKeyOf(field.parent!), value: tagOf(field), isRequired };
}

/** A `$ref` to a level of a tree, which `write` is asked for once. `use` tells its schemas in one document apart. */
export type LevelLink = (level: Field, use: unknown, write: () => JsonSchema | undefined) => JsonSchema;

export function objectSchema(given: readonly Property[], isStrict: boolean, tag?: Tag): JsonSchema {
  const properties = [
    ...(tag
      ? [{ name: tag.key, schema: { type: typeof tag.value, const: tag.value }, isRequired: tag.isRequired }]
      : []),
    // A ref's model may have a field of its own at the poly's key, which the tag overwrites.
    ...given.filter(({ name, schema }) => schema && name !== tag?.key),
  ];
  const required = properties.filter(({ isRequired }) => isRequired).map(({ name }) => name);
  return {
    type: "object",
    properties: Object.fromEntries(properties.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
    ...(isStrict && { additionalProperties: false }),
  };
}

/** A collection or a dictionary. With no `part`, it is always empty. */
export function holderSchema({ holds }: Field, part: JsonSchema | undefined): JsonSchema {
  return holds === "list"
    ? { type: "array", items: part ?? false }
    : { type: "object", additionalProperties: part ?? false };
}

/** Variants that need not carry their tag may overlap. */
export function variantsSchema(
  variants: readonly (JsonSchema | undefined)[],
  areTagged = true,
): JsonSchema | undefined {
  const open = variants.filter((variant) => variant !== undefined);
  return open.length > 0 ? { [areTagged ? "oneOf" : "anyOf"]: open } : undefined;
}

/** The keywords that still hold for a structure of which parts are left out. */
export function holdsForLess(keyword: string): boolean {
  return keyword === "maxItems" || keyword === "maxProperties";
}
