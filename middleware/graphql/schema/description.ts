// What each type and field of a schema shows. The checks and the resolvers read this, and not the options.
import type { GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import type { Definition, Field } from "../../../src/adapter/index.js";
import { innermostOf } from "../blueprints.js";
import { type AnyField, isCustomScalar, type ResultShape } from "../results.js";
import type { Rule } from "../wrapper/rule.js";

/** The options of `guard.schema`, checked, with their names looked up in the schema. */
export interface SchemaSettings {
  readonly schema: GraphQLSchema;
  /** All but those of introspection. */
  readonly objectTypes: readonly GraphQLObjectType[];
  readonly roots: ReadonlySet<GraphQLObjectType>;
  readonly models: ReadonlyMap<GraphQLObjectType, Definition>;
  /** Names of types, and of fields as `Type.field`. */
  readonly open: ReadonlySet<string>;
  readonly positional: ReadonlySet<string>;
  /** The option `fields`, by `Type.field`. */
  readonly fieldRules: ReadonlyMap<string, Rule>;
  readonly deniesWithError: boolean;
  readonly isStrict: boolean;
}

export interface SchemaDescription extends SchemaSettings {
  /** An object type is here once for itself, and once more for each container that it shows. */
  readonly types: readonly DescribedType[];
  /** Each object type for itself: as a record of its model, a root or an open type. */
  readonly ownTypes: ReadonlyMap<GraphQLObjectType, DescribedType>;
}

export interface DescribedType {
  readonly type: GraphQLObjectType;
  /** The record or container whose fields it shows, and its model. Undefined for a root or an open type. */
  readonly container: Field | undefined;
  readonly definition: Definition | undefined;
  readonly fields: Map<string, DescribedField>;
}

interface FieldFacts extends ResultShape {
  readonly field: AnyField;
  /** It or its type is in `open`, so it needs no blueprint and no rule. */
  readonly isInOpen: boolean;
  readonly isMutation: boolean;
  /** Where it is closed it has an error, and is not only null. */
  readonly deniesWithError: boolean;
  /** Its type without the lists, and whether that is a scalar or an enum. */
  readonly namedType: GraphQLNamedType;
  readonly isLeaf: boolean;
  /** What its objects may be where no blueprint leads to them. */
  readonly members: readonly DescribedType[];
  /** The first models that its objects lead to, through any number of open types. */
  readonly modelsBehind: ReadonlySet<Definition>;
  /** Its rule in `fields`, and those of the wrappers that are outermost around its resolvers. */
  readonly rules: readonly Rule[];
}

/**
 * `"open"` is served as graphql would. `"polyKey"` names the variant. `"absent"` is null: it is a field of
 * another variant that the same type shows, or else a mistake.
 */
interface FieldWithoutBlueprint extends FieldFacts {
  readonly source: "open" | "polyKey" | "absent";
  readonly blueprint: undefined;
}

/**
 * `"whole"`: the core reads all of the value, for a scalar or an open type. `"parts"`: its containers and
 * records have object types. `"page"`: a list of refs is served through open types, as in a connection.
 */
export interface FieldWithBlueprint extends FieldFacts {
  readonly source: "whole" | "parts" | "page";
  readonly blueprint: Field;
  /** Where the blueprint is among its container's parts. */
  readonly position: number;
  /** For each container and ref in it, the types that can show it. */
  readonly partTypes: ReadonlyMap<Field, readonly DescribedType[]>;
}

export type DescribedField = FieldWithoutBlueprint | FieldWithBlueprint;

/** Whether a field is a scalar that may hold records, and no blueprint says what is inside it. */
export function isFreeJson({ namedType, blueprint }: DescribedField): boolean {
  return isCustomScalar(namedType) && (!blueprint || innermostOf(blueprint).kind.name === "json");
}
