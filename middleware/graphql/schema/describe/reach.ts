import {
  getNamedType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  isAbstractType,
  isObjectType,
} from "graphql";
import type { Definition } from "../../../../src/adapter/index.js";
import type { SchemaSettings } from "../description.js";

export function membersOf({ schema }: SchemaSettings, type: GraphQLNamedType): readonly GraphQLObjectType[] {
  return isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : [];
}

/** The first models that a value of a type leads to, through any number of open types. */
export function modelsBehind(settings: SchemaSettings, type: GraphQLNamedType): Set<Definition> {
  const found = new Set<Definition>();
  const types = new Set(membersOf(settings, type));
  for (const each of types) {
    const definition = settings.models.get(each);
    if (definition) found.add(definition);
    if (definition || settings.roots.has(each)) continue;
    for (const field of Object.values(each.getFields()))
      for (const member of membersOf(settings, getNamedType(field.type))) types.add(member);
  }
  return found;
}
