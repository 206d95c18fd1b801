// The media type of a body. It goes by the schema, so a file that is closed to the actor leaves no trace.
import { type ActorSchemas, isObject } from "../../../src/adapter/index.js";
import type { JsonSchema } from "../../../src/inspect/index.js";
import { SCHEMAS_AT } from "./responses.js";
import type { Content, Encoding } from "./types.js";

type Named = Readonly<Record<string, JsonSchema>>;

const valuesIn = (holder: unknown): unknown[] => (isObject(holder) ? Object.values(holder) : []);

/** The schemas that describe the same value as `schema`. */
function sameValue({ $ref, anyOf, oneOf, allOf }: JsonSchema, named: Named): unknown[] {
  const target = typeof $ref === "string" ? named[$ref.slice(SCHEMAS_AT.length)] : undefined;
  return [target, ...[anyOf, oneOf, allOf].flatMap(valuesIn)];
}

function itemsToo(schema: JsonSchema, named: Named): unknown[] {
  return [...sameValue(schema, named), schema.items];
}

function allParts(schema: JsonSchema, named: Named): unknown[] {
  return [...itemsToo(schema, named), schema.additionalProperties, ...valuesIn(schema.properties)];
}

/** A schema and all that `next` leads to, each once: refs may lead in circles. */
function reached(start: JsonSchema, named: Named, next: typeof sameValue): JsonSchema[] {
  const found = new Set([start]);
  for (const schema of found) for (const each of next(schema, named)) if (isObject(each)) found.add(each);
  return [...found];
}

function holdsFile(schema: JsonSchema, named: Named): boolean {
  return reached(schema, named, allParts).some(({ format }) => format === "binary");
}

function requiredParts(schema: JsonSchema, named: Named): unknown[] {
  const required = (schema.required ?? []) as string[];
  return [
    ...itemsToo(schema, named),
    ...required.map((name) => (schema.properties as Named | undefined)?.[name]),
  ];
}

function needsFile(schema: JsonSchema, named: Named): boolean {
  return reached(schema, named, requiredParts).some(({ format }) => format === "binary");
}

/** Undefined where OpenAPI's default is right: one part for a scalar or a file, and one for each item of a list of them. */
function encodingOf(property: JsonSchema, named: Named): Encoding | undefined {
  const hasObjects = reached(property, named, itemsToo).some(({ type }) => [type].flat().includes("object"));
  const hasInnerLists = reached(property, named, sameValue).some(
    ({ items }) => isObject(items) && reached(items, named, sameValue).some((item) => item.items),
  );
  if (!hasObjects && !hasInnerLists) return undefined;
  return holdsFile(property, named)
    ? { style: "deepObject", explode: true }
    : { contentType: "application/json" };
}

export function bodyContent({ named }: ActorSchemas, schema: JsonSchema): Content {
  const json = { "application/json": { schema } };
  if (!holdsFile(schema, named)) return json;
  const encodings = reached(schema, named, sameValue)
    .flatMap(({ properties }) => Object.entries((properties ?? {}) as Named))
    .flatMap(([name, property]) => {
      const encoding = encodingOf(property, named);
      return encoding ? [[name, encoding] as const] : [];
    });
  const encoding = encodings.length > 0 && { encoding: Object.fromEntries(encodings) };
  return { "multipart/form-data": { schema, ...encoding }, ...(!needsFile(schema, named) && json) };
}
