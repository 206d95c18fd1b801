import { getNamedType, type GraphQLObjectType, type GraphQLSchema, isLeafType, isSchema } from "graphql";
import { DefinitionError } from "../../../src/definition/definition-error.js";
import type { Definition } from "../../../src/model/definition.js";
import { isShownWith, maskersOn, type Outlook } from "../anyone.js";
import { checked } from "../mistakes.js";
import type { Setup } from "../operation.js";
import type { Resolver, SchemaOptions } from "../types.js";
import type { AnyField } from "../wrapper/fit.js";
import { checkSchema, outlooksIn } from "./checks.js";
import { copySchema, type FieldResolvers } from "./copy.js";
import { ownResolver, type Server, serverOf } from "./fields.js";
import { Handle, handleClass } from "./handle.js";
import { layOut, type Shape, sourceOf } from "./layout.js";
import type { Site } from "./objects.js";
import { surveyOf } from "./options.js";
import { rootReaders, type Seat } from "./reader.js";
import { guardSubscription } from "./subscriptions.js";

const guardedSchemas = /* @__PURE__ */ new WeakSet<GraphQLSchema>();

/** Whether a field shows the same to all who see its object, with no hook in the way. */
function isPlain(
  site: Site,
  shape: Shape,
  name: string,
  outlookFor: (definition: Definition) => Outlook,
): boolean {
  const source = sourceOf(site, shape, name);
  if (typeof source === "string") return source !== "absent";
  const outlook = outlookFor(shape.definition!);
  const { field } = source;
  return [field, ...field.parts].every(
    (each) =>
      !each.get &&
      !each.compute &&
      each.kind.name !== "ref" &&
      (each === field || each.parts.length === 0) &&
      isShownWith(outlook, shape.container!, each) &&
      maskersOn(outlook, each).length === 0,
  );
}

/** Serves a field in whichever shape its seat has. */
function serverAcross(site: Site, shapes: readonly Shape[], field: AnyField): Server {
  if (shapes.length === 1) return serverOf(site, shapes[0]!, field);
  const servers = new Map(shapes.map((shape) => [shape, serverOf(site, shape, field)]));
  return (seat, args, context, info) => servers.get(seat.shape)!(seat, args, context, info);
}

function guardObjectType(
  site: Site,
  type: GraphQLObjectType,
  outlookFor: (definition: Definition) => Outlook,
): Map<string, FieldResolvers> {
  // The type of a container is met outside its record only if it is open.
  const shapes = site.shapes.filter(
    (shape) => shape.type === type && (shape.container ?? site.open.has(type.name)),
  );
  const getters = new Map<string, (seat: Seat) => unknown>();
  const resolvers = new Map<string, FieldResolvers>();
  for (const field of Object.values(type.getFields())) {
    const { name } = field;
    const serve = serverAcross(site, shapes, field);
    const needsNoResolver =
      !ownResolver(field) &&
      // A handle must not be taken for a promise, or lose what makes it an object.
      !(name === "then" || name in Object.prototype) &&
      isLeafType(getNamedType(field.type)) &&
      shapes.every((shape) => isPlain(site, shape, name, outlookFor));
    if (needsNoResolver) {
      getters.set(name, serve as (seat: Seat) => unknown);
      continue;
    }
    const resolve: Resolver = (parent, args, context, info) => {
      const seat = Handle.seatOf(parent);
      if (seat) return serve(seat, args, context, info);
      throw new Error(
        `${type.name}.${name}: its parent did not come through the guard. Make guard.schema the last change to the schema.`,
      );
    };
    resolvers.set(name, { resolve });
  }
  site.handles.set(type, handleClass(getters));
  return resolvers;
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
        const holder = Handle.seatOf(parent)?.holder ?? parent;
        const seat = { shape, reader: readerFor(context, info), holder, access: undefined, place: undefined };
        return serve(seat, args, context, info);
      };
    };
    const subscribes = type === site.schema.getSubscriptionType();
    resolvers.set(
      field.name,
      subscribes ? guardSubscription(site, field, readerFor, guard) : { resolve: guard(ownResolver(field)) },
    );
  }
  site.handles.set(type, Handle);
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

  const [site, outlookFor] = checked((reportAt) => {
    const survey = surveyOf(schema, { ...options }, reportAt);
    const layout = layOut(survey);
    const outlooks = outlooksIn(survey);
    checkSchema(survey, layout, outlooks);
    return [{ ...survey, ...layout, handles: new Map() } satisfies Site, outlooks] as const;
  });

  const readerFor = rootReaders(setup);
  const resolvers = new Map(
    site.objectTypes.map((type) => [
      type,
      site.roots.has(type) ? guardRootType(site, type, readerFor) : guardObjectType(site, type, outlookFor),
    ]),
  );
  const guarded = copySchema(schema, (type, field) => resolvers.get(type)!.get(field) ?? {});
  guardedSchemas.add(guarded);
  return guarded;
}
