import { type GraphQLObjectType, type GraphQLSchema, isSchema } from "graphql";
import { checked } from "../../../src/adapter/index.js";
import { DefinitionError } from "../../../src/index.js";
import type { Setup } from "../operation.js";
import type { Resolver, SchemaOptions } from "../types.js";
import { checkSchema } from "./checks.js";
import { copySchema, type FieldResolvers } from "./copy.js";
import { ownResolver, resolverOf, serverOf } from "./fields.js";
import { layOut } from "./layout.js";
import type { Site } from "./objects.js";
import { surveyOf } from "./options.js";
import { rootReaders } from "./reader.js";
import { Seat } from "./seat.js";
import { guardSubscription } from "./subscriptions.js";

const guardedSchemas = /* @__PURE__ */ new WeakSet<GraphQLSchema>();

function guardObjectType(site: Site, type: GraphQLObjectType): Map<string, FieldResolvers> {
  // The type of a container is met outside its record only if it is open.
  const shapes = site.shapes.filter(
    (shape) => shape.type === type && (shape.container ?? site.open.has(type.name)),
  );
  return new Map(
    Object.values(type.getFields()).map((field) => [
      field.name,
      { resolve: resolverOf(site, shapes, field) },
    ]),
  );
}

/** A root type starts afresh in `read` wherever it is met, since a query can also ask it directly. */
function guardRootType(
  site: Site,
  type: GraphQLObjectType,
  readerFor: ReturnType<typeof rootReaders>,
): Map<string, FieldResolvers> {
  const shape = site.free.get(type)!;
  const resolvers = new Map<string, FieldResolvers>();
  for (const field of Object.values(type.getFields())) {
    const guard = (resolver: Resolver | undefined): Resolver => {
      const serve = serverOf(site, shape, field, resolver);
      return (parent, args, context, info) => {
        const holder = parent instanceof Seat ? parent.$holder : parent;
        return serve(new Seat(shape, readerFor(context, info), holder), args, context, info);
      };
    };
    const subscribes = type === site.schema.getSubscriptionType();
    resolvers.set(
      field.name,
      subscribes ? guardSubscription(site, field, readerFor, guard) : { resolve: guard(ownResolver(field)) },
    );
  }
  return resolvers;
}

export function guardSchema(setup: Setup, schema: GraphQLSchema, options: SchemaOptions): GraphQLSchema {
  const path = "guard.schema()";
  if (!isSchema(schema))
    throw new DefinitionError({ path, cause: "it is not given a schema", fix: "Give it one first" });
  if (guardedSchemas.has(schema))
    throw new DefinitionError({
      path,
      cause: "the schema is guarded already",
      fix: "Guard it once, with all its types",
    });

  const site = checked((reportAt): Site => {
    const survey = surveyOf(schema, { ...options }, reportAt);
    const layout = layOut(survey);
    checkSchema(survey, layout);
    return { ...survey, ...layout };
  });

  const readerFor = rootReaders(setup);
  const resolvers = new Map(
    site.objectTypes.map((type) => [
      type,
      site.roots.has(type) ? guardRootType(site, type, readerFor) : guardObjectType(site, type),
    ]),
  );
  const guarded = copySchema(schema, (type, field) => resolvers.get(type)!.get(field)!);
  guardedSchemas.add(guarded);
  return guarded;
}
