import {
  defaultTypeResolver,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigMap,
  GraphQLInterfaceType,
  GraphQLList,
  type GraphQLNamedType,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLSchema,
  type GraphQLType,
  type GraphQLTypeResolver,
  GraphQLUnionType,
  isIntrospectionType,
} from "graphql";
import { GuardedParent } from "./parent.js";

type FieldMap = GraphQLFieldConfigMap<unknown, unknown>;
type TypeResolver = GraphQLTypeResolver<unknown, unknown>;

export type FieldResolvers = Pick<GraphQLFieldConfig<unknown, unknown>, "resolve" | "subscribe">;

/** A guarded parent's type is known. Other values come from resolvers that ask for themselves, as federation's do. */
function knowingParents(resolveType: TypeResolver | null | undefined): TypeResolver {
  return (value, ...rest) =>
    value instanceof GuardedParent
      ? value.$type.type.name
      : (resolveType ?? defaultTypeResolver)(value, ...rest);
}

/** A new schema, whose object types take guarded parents and have other resolvers. Inputs and leaves are shared. */
export function copySchema(
  schema: GraphQLSchema,
  resolversOf: (type: GraphQLObjectType, field: string) => FieldResolvers,
): GraphQLSchema {
  const copies = new Map<GraphQLNamedType, GraphQLNamedType>();

  function copyOf<Type extends GraphQLType>(type: Type): Type {
    if (type instanceof GraphQLNonNull) return new GraphQLNonNull(copyOf(type.ofType)) as Type;
    if (type instanceof GraphQLList) return new GraphQLList(copyOf(type.ofType)) as Type;
    return (copies.get(type as GraphQLNamedType) ?? type) as Type;
  }

  const copyFields = (fields: FieldMap, owner?: GraphQLObjectType) => (): FieldMap =>
    Object.fromEntries(
      Object.entries(fields).map(([name, field]) => [
        name,
        { ...field, type: copyOf(field.type), ...(owner && resolversOf(owner, name)) },
      ]),
    );

  function makeCopy(type: GraphQLNamedType): GraphQLNamedType {
    if (type instanceof GraphQLObjectType) {
      const { fields, interfaces, isTypeOf, ...config } = type.toConfig();
      return new GraphQLObjectType({
        ...config,
        fields: copyFields(fields, type),
        interfaces: () => interfaces.map(copyOf),
        isTypeOf:
          isTypeOf && ((value, ...rest) => value instanceof GuardedParent || isTypeOf(value, ...rest)),
      });
    }
    if (type instanceof GraphQLInterfaceType) {
      const { fields, interfaces, resolveType, ...config } = type.toConfig();
      return new GraphQLInterfaceType({
        ...config,
        fields: copyFields(fields),
        interfaces: () => interfaces.map(copyOf),
        resolveType: knowingParents(resolveType),
      });
    }
    if (!(type instanceof GraphQLUnionType)) return type;
    const { types, resolveType, ...config } = type.toConfig();
    return new GraphQLUnionType({
      ...config,
      types: () => types.map(copyOf),
      resolveType: knowingParents(resolveType),
    });
  }

  const { query, mutation, subscription, types, ...config } = schema.toConfig();
  for (const type of types) if (!isIntrospectionType(type)) copies.set(type, makeCopy(type));
  return new GraphQLSchema({
    ...config,
    query: query && copyOf(query),
    mutation: mutation && copyOf(mutation),
    subscription: subscription && copyOf(subscription),
    types: types.map(copyOf),
  });
}
