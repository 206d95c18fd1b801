// The schemas of bodies and responses.
import type { ActorSchemas } from "../../../src/adapter/index.js";
import type { JsonSchema } from "../../../src/inspect/index.js";
import type { Route } from "../route.js";
import type { ObjectShape, RouteShape } from "../shape/shape.js";

interface Part {
  readonly schema: JsonSchema;
  readonly isRequired: boolean;
}

/** `blueprints` is the schema of those alone, and `partOf` gives each of the shapes beside them. */
function objectSchema(
  { keys, shapes }: ObjectShape,
  blueprints: JsonSchema | undefined,
  partOf: (shape: RouteShape) => Part,
  isStrict: boolean,
): JsonSchema {
  const own = (blueprints ?? {}) as { properties?: Record<string, JsonSchema>; required?: string[] };
  const parts = keys.flatMap((key) => {
    const [shape, schema] = [shapes.get(key), own.properties?.[key]];
    const part = shape ? partOf(shape) : schema && { schema, isRequired: !!own.required?.includes(key) };
    return part ? [{ key, ...part }] : [];
  });
  const required = parts.filter(({ isRequired }) => isRequired).map(({ key }) => key);
  return {
    type: "object",
    properties: Object.fromEntries(parts.map(({ key, schema }) => [key, schema])),
    ...(required.length > 0 && { required }),
    ...(isStrict && { additionalProperties: false }),
  };
}

export function bodySchema(schemas: ActorSchemas, route: Route, shape: RouteShape): JsonSchema {
  const { unauthorized, maxItems } = route;
  if (shape.kind !== "object") {
    const record = schemas.refTo({ ...shape.model, unauthorized });
    return shape.kind === "list" ? { type: "array", items: record, maxItems } : record;
  }
  const partOf = (part: RouteShape): Part => {
    const schema = bodySchema(schemas, route, part);
    return { schema, isRequired: part.kind !== "object" || "required" in schema };
  };
  const blueprints = shape.blueprints && schemas.inline({ ...shape.blueprints, unauthorized });
  return objectSchema(shape, blueprints, partOf, unauthorized === "reject");
}

/** A hidden record is a 404 where the response `needsEveryRecord`, and `{}` elsewhere. */
export function responseSchema(
  schemas: ActorSchemas,
  route: Route,
  shape: RouteShape,
  needsEveryRecord: boolean,
): JsonSchema {
  const { stored } = route;
  if (shape.kind === "object") {
    const partOf = (part: RouteShape): Part => ({
      schema: responseSchema(schemas, route, part, needsEveryRecord),
      isRequired: true,
    });
    return objectSchema(
      shape,
      shape.blueprints && schemas.inline({ ...shape.blueprints, stored }),
      partOf,
      true,
    );
  }
  const { model } = shape;
  const record = schemas.isEverOpen(model) ? schemas.refTo({ ...model, stored }) : undefined;
  if (shape.kind === "list") return { type: "array", items: record ?? false };
  const empty = { type: "object", maxProperties: 0 };
  return !record
    ? empty
    : needsEveryRecord || schemas.isAlwaysOpen(model)
      ? record
      : { anyOf: [record, empty] };
}
