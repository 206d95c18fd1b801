// The tools that wrap resolvers. Each takes a schema, and gives one in which `around` wraps every field's.
import { getDirective, MapperKind, mapSchema } from "@graphql-tools/utils";
import SchemaBuilder, { BasePlugin } from "@pothos/core";
import {
  defaultFieldResolver,
  extendSchema,
  getNullableType,
  isEnumType,
  isIntrospectionType,
  isListType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
  isUnionType,
  parse,
} from "graphql";
import { applyMiddleware } from "graphql-middleware";

const passOn = (resolve, ...given) => resolve(...given);
const objectTypesOf = (schema) =>
  Object.values(schema.getTypeMap()).filter((type) => isObjectType(type) && !isIntrospectionType(type));

export const throughMiddleware = (schema, around = passOn) => applyMiddleware(schema, around);

export function throughDirective(schema, around = passOn) {
  const marks = objectTypesOf(schema).map(({ name }) => `extend type ${name} @around`);
  const marked = extendSchema(schema, parse(`directive @around on OBJECT ${marks.join(" ")}`));
  return mapSchema(marked, {
    [MapperKind.OBJECT_FIELD](field, _name, typeName) {
      if (!getDirective(marked, marked.getType(typeName), "around"))
        throw new Error("The directive was lost");
      const { resolve = defaultFieldResolver } = field;
      return { ...field, resolve: (...given) => around(resolve, ...given) };
    },
  });
}

SchemaBuilder.allowPluginReRegistration = true;
SchemaBuilder.registerPlugin(
  "around",
  class extends BasePlugin {
    wrapResolve(resolve) {
      return (...given) => this.builder.options.around(resolve, ...given);
    }
  },
);

/** Builds the schema's output types again in Pothos, with every field nullable and without arguments. */
export function throughPothos(schema, around = passOn) {
  const builder = new SchemaBuilder({ plugins: ["around"], around });
  const refOf = (t, type) => {
    const inner = getNullableType(type);
    return isListType(inner) ? t.listRef(refOf(t, inner.ofType), { nullable: true }) : inner.name;
  };
  const fieldsOf = (type) => (t) =>
    Object.fromEntries(
      Object.values(type.getFields()).map(({ name, type: inner, resolve }) => [
        name,
        resolve ? t.field({ type: refOf(t, inner), resolve }) : t.expose(name, { type: refOf(t, inner) }),
      ]),
    );
  for (const [name, type] of Object.entries(schema.getTypeMap())) {
    if (isIntrospectionType(type) || isSpecifiedScalarType(type)) continue;
    if (type === schema.getQueryType()) builder.queryType({ fields: fieldsOf(type) });
    else if (isObjectType(type)) builder.objectType(name, { fields: fieldsOf(type) });
    else if (isUnionType(type)) builder.unionType(name, { types: type.getTypes().map((each) => each.name) });
    else if (isEnumType(type)) builder.enumType(name, { values: type.getValues().map((each) => each.name) });
    else if (isScalarType(type)) builder.scalarType(name, { serialize: (value) => value });
  }
  return builder.toSchema();
}

export const TOOLS = [
  { tool: "graphql-middleware", through: throughMiddleware },
  { tool: "a mapSchema directive", through: throughDirective },
  { tool: "a Pothos plugin", through: throughPothos },
];
