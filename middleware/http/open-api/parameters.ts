import { type ActorSchemas, definitionOf } from "../../../src/adapter/index.js";
import type { JsonSchema } from "../../../src/inspect/index.js";
import { listParameterOf, operatorsFor, Paging } from "../request/list.js";
import type { Route } from "../route.js";
import type { RouteModel } from "../route-model.js";
import { parameterNamesIn, type MountedRoute } from "./paths.js";
import type { OpenApiParameter } from "./types.js";

/** One query parameter for each field of a model that the actor may set. */
function fieldsOf(
  schemas: ActorSchemas,
  model: Pick<RouteModel, "definition" | "scope">,
): OpenApiParameter[] {
  const { properties = {}, required = [] } = schemas.inline({ ...model, unauthorized: "reject" }) as {
    properties?: Record<string, JsonSchema>;
    required?: string[];
  };
  return Object.entries(properties).map(([name, schema]) => {
    const { holds } = model.definition.root.inputs.get(name)!;
    return {
      name,
      in: "query",
      ...(typeof schema.description === "string" && { description: schema.description }),
      ...(required.includes(name) && { required: true }),
      ...((holds === "object" || holds === "dictionary") && { style: "deepObject", explode: true }),
      schema,
    };
  });
}

function conditionOn(value: () => JsonSchema, operators: readonly string[]): JsonSchema {
  const operand = (op: string): JsonSchema => {
    if (op === "contains" || op === "startsWith") return { type: "string" };
    return op === "null" ? { type: "boolean" } : op === "in" ? { type: "array", items: value() } : value();
  };
  const properties = Object.fromEntries(operators.map((op) => [op, operand(op)]));
  return { anyOf: [value(), { type: "object", properties, additionalProperties: false }] };
}

function listParameters(
  schemas: ActorSchemas,
  reads: readonly RouteModel[],
  named: Route["operators"],
): OpenApiParameter[] {
  const [first, ...others] = reads.map((read) => schemas.queryable(read));
  const fields = [...first!].filter(([path]) => others.every((queryables) => queryables.has(path)));
  const paging = fieldsOf(schemas, { definition: definitionOf(Paging)!, scope: "create" });
  if (fields.length === 0) return paging;
  const conditions = fields.map(
    ([path, { scalar, values }]) =>
      [path, conditionOn(() => structuredClone(values), operatorsFor(scalar, named))] as const,
  );
  return [
    {
      name: "filter",
      in: "query",
      description: "Conditions that must all hold: filter[field]=value, or filter[field][operator]=value.",
      style: "deepObject",
      explode: true,
      schema: { type: "object", properties: Object.fromEntries(conditions), additionalProperties: false },
    },
    {
      name: "sort",
      in: "query",
      description: "The fields to sort by. A minus sign turns the order round.",
      style: "form",
      explode: false,
      schema: {
        type: "array",
        items: { type: "string", enum: fields.flatMap(([path]) => [path, `-${path}`]) },
      },
    },
    ...paging,
  ];
}

export function parametersOf(
  schemas: ActorSchemas,
  { path, route: { params, query, list, operators } }: MountedRoute,
): OpenApiParameter[] {
  const declared = params ? fieldsOf(schemas, params) : [];
  const inPath = parameterNamesIn(path).map((name): OpenApiParameter => ({
    name,
    in: "path",
    required: true,
    schema: declared.find((each) => each.name === name)?.schema ?? { type: "string" },
  }));
  const inQuery = (query ? fieldsOf(schemas, query) : []).filter(
    ({ name }) => !list || !listParameterOf(name),
  );
  return [...inPath, ...inQuery, ...(list ? listParameters(schemas, list, operators) : [])];
}
