// The JSON Schema keywords of single values.
import { convertAlone } from "../../definition/convert.js";
import { type Field, isScalar, type ValueHook } from "../../definition/field.js";
import { type Fields, sameData } from "../../support/values.js";

/** A JSON Schema of draft 2020-12, as plain data. */
export interface JsonSchema {
  [keyword: string]: unknown;
}

/** The built-in maskers that give as many characters as they are given. */
const KEEP_LENGTH = ["keepLast", "maskEmail"];

/** JSON Schema reads a pattern with the `u` flag, which refuses some that JavaScript takes without it. */
function isPortable(pattern: unknown): boolean {
  try {
    return !!new RegExp(pattern as string, "u");
  } catch {
    return false;
  }
}

/** Adds the keywords of a field's validators to a schema, as far as `keeps` lets. */
export function withRules(
  schema: JsonSchema,
  field: Field,
  keeps: (keyword: string) => boolean = () => true,
): JsonSchema {
  const result = { ...schema };
  const repeats: JsonSchema[] = [];
  for (const [keyword, value] of field.rules.flatMap((rule) => Object.entries(rule.jsonSchema ?? {}))) {
    if (!keeps(keyword) || (keyword === "pattern" && !isPortable(value))) continue;
    if (keyword === "type" || !(keyword in result)) result[keyword] = structuredClone(value);
    else if (!sameData(value, result[keyword])) repeats.push({ [keyword]: structuredClone(value) });
  }
  return repeats.length > 0
    ? { ...result, allOf: [...((result.allOf as unknown[]) ?? []), ...repeats] }
    : result;
}

/** The type of a leaf, with no limit on its values. */
function typeOf({ kind, options }: Field): JsonSchema {
  if (kind.name === "decimal") return { type: "string" };
  if (kind.name !== "choice") return { ...kind.jsonSchema };
  const types = [...new Set((options.values as unknown[]).map((value) => typeof value))];
  return types.length === 1 ? { type: types[0] } : { anyOf: types.map((type) => ({ type })) };
}

/** The values that a leaf can hold, before its validators have their say. `barred` are left out of a choice. */
export function valuesOf(field: Field, barred: readonly unknown[] = []): JsonSchema {
  if (field.kind.name !== "choice") return { ...field.kind.jsonSchema };
  const { anyOf: _, ...type } = typeOf(field);
  return { ...type, enum: (field.options.values as unknown[]).filter((value) => !barred.includes(value)) };
}

/** A scalar or a `json` value that is not masked. */
export function leafSchema(field: Field, barred?: readonly unknown[]): JsonSchema {
  // The keywords for numbers say nothing of a decimal's text.
  return withRules(valuesOf(field, barred), field, () => field.holds !== "decimal");
}

/** A decimal is sent as text, or as a number. */
export function sentDecimalSchema(field: Field): JsonSchema {
  return { anyOf: [leafSchema(field), withRules({ type: "number" }, field)] };
}

/** A file, in the keywords by which OpenAPI's tools know one. JSON itself can hold none. */
export function fileSchema({ options }: Field): JsonSchema {
  const [type, ...others] = (options.types ?? []) as string[];
  const isOneType = type !== undefined && others.length === 0 && !type.endsWith("*");
  return {
    type: "string",
    format: "binary",
    contentMediaType: isOneType ? type : "application/octet-stream",
  };
}

/** With `parse`, any text may be right. */
export function orText(schema: JsonSchema, { options }: Field): JsonSchema {
  return options.parse ? { anyOf: [schema, { type: "string" }] } : schema;
}

/** A scalar that may be read through any of `maskers`. A masker keeps the type, and few keep more. */
export function maskedSchema(field: Field, maskers: readonly ValueHook[]): JsonSchema {
  const keepLength = maskers.every((masker) => KEEP_LENGTH.includes(masker.builtIn?.name ?? ""));
  const type = field.holds === "day" ? { type: "string" } : typeOf(field);
  return withRules(type, field, (keyword) => keepLength && /^m(?:in|ax)Length$/.test(keyword));
}

/** Lets a string be `""` as well, which is what an update that clears it stores, whatever its validators. */
export function orCleared(schema: JsonSchema, field: Field): JsonSchema {
  if (field.kind.name !== "string" || field.required || field.nullable || field.options.allowBlank === true)
    return schema;
  const { type, ...limits } = schema;
  const isCleared = !field.readOnly && field.position !== "item" && !field.isKey;
  return isCleared && Object.keys(limits).some((keyword) => keyword !== "maxLength")
    ? { type, anyOf: [limits, { const: "" }] }
    : schema;
}

export function orNull(schema: JsonSchema | undefined): JsonSchema {
  if (!schema) return { type: "null" };
  if (Object.keys(schema).length === 0) return schema;
  const limitsEveryType = ["const", "allOf", "anyOf", "oneOf", "not", "if", "$ref"].some(
    (keyword) => keyword in schema,
  );
  if (typeof schema.type !== "string" || limitsEveryType) return { anyOf: [schema, { type: "null" }] };
  const values = schema.enum as unknown[] | undefined;
  return { ...schema, type: [schema.type, "null"], ...(values && { enum: [...values, null] }) };
}

/** A plain default as JSON. That of a structure with fields is not told, since it may name closed ones. */
export function defaultOf(field: Field): Fields | undefined {
  const initial = field.options.default;
  if (initial === undefined || typeof initial === "function") return undefined;
  if (!field.parts.every((part) => part.position === "item" && isScalar(part))) return undefined;
  const converted = (each: Field, value: unknown): unknown => {
    const own = value == null ? value : convertAlone(each, value, "checked");
    return each.parts[0] && Array.isArray(own) ? own.map((item) => converted(each.parts[0]!, item)) : own;
  };
  return { default: JSON.parse(JSON.stringify(converted(field, initial))) as unknown };
}

export function annotationsOf({ options: { label, description } }: Field): JsonSchema {
  return { ...(label && { title: label }), ...(description && { description }) };
}
