// Follows the fields of a schema and of its models side by side, to find what each object type shows.
import { getNamedType, type GraphQLObjectType, type GraphQLSchema, isLeafType } from "graphql";
import { type Definition, type Field, type ReportAt, targetOf } from "../../../../src/adapter/index.js";
import { type AnyField, resultShapeOf } from "../../results.js";
import type { SchemaOptions } from "../../types.js";
import { rulesOn } from "../../wrapper/marks.js";
import {
  type DescribedField,
  type DescribedType,
  type FieldWithBlueprint,
  isOpenField,
  type SchemaDescription,
} from "../description.js";
import { schemaSettingsOf } from "./options.js";
import { partTypesOf } from "./part-types.js";
import { membersOf, modelsBehind } from "./reach.js";
import { isKeyOf } from "./variants.js";

type Facts = Omit<DescribedField, "source" | "blueprint">;

function sourceOf(
  blueprint: Field,
  { isLeaf, depth, holdsRecords, modelsBehind: models }: Facts,
): FieldWithBlueprint["source"] {
  let inner = blueprint;
  while (inner.kind.name === "collection") inner = inner.parts[0]!;
  if (isLeaf || inner.kind.name === "json" || inner.kind.name === "dictionary") return "whole";
  const isListOfRefs = inner.kind.name === "ref" && inner.parent === blueprint;
  return isListOfRefs && depth === 0 && !holdsRecords && models.has(targetOf(inner)) ? "page" : "parts";
}

/** A type that serves several variants has fields that some of them lack. */
function isOfOtherVariant({ position, parent }: Field, name: string): boolean {
  return (
    position === "variant" && parent!.parts.some(({ parts }) => parts.some((part) => part.name === name))
  );
}

export function describeSchema(
  schema: GraphQLSchema,
  options: SchemaOptions,
  reportAt: ReportAt,
): SchemaDescription {
  const settings = schemaSettingsOf(schema, options, reportAt);
  const types: DescribedType[] = [];

  function describedAs(
    type: GraphQLObjectType,
    definition?: Definition,
    container = definition?.root,
  ): DescribedType {
    let described = types.find((each) => each.type === type && each.container === container);
    if (!described) types.push((described = { type, container, definition, fields: new Map() }));
    return described;
  }

  const ownTypes = new Map(
    settings.objectTypes.map((type) => [type, describedAs(type, settings.models.get(type))]),
  );

  function factsOf(where: string, field: AnyField): Facts {
    const namedType = getNamedType(field.type);
    const members = membersOf(settings, namedType).map((member) => ownTypes.get(member)!);
    const shape = resultShapeOf(
      where,
      field,
      members.some(({ definition }) => definition),
    );
    const rules = [settings.fieldRules.get(where) ?? [], rulesOn(field.subscribe), rulesOn(field.resolve)];
    return {
      ...shape,
      isPositional: shape.isPositional || settings.positional.has(where),
      field,
      deniesWithError: settings.deniesWithError,
      namedType,
      isLeaf: isLeafType(namedType),
      members,
      modelsBehind: modelsBehind(settings, namedType),
      rules: [...new Set(rules.flat())],
    };
  }

  function describeField({ type, container, definition }: DescribedType, field: AnyField): DescribedField {
    const facts = factsOf(`${type.name}.${field.name}`, field);
    const blueprint = container?.parts.find((part) => part.name === field.name);
    if (!container) return { ...facts, blueprint: undefined, source: "open" };
    if (!blueprint) {
      const isOpen = isOpenField(settings, type, field.name) && !isOfOtherVariant(container, field.name);
      return {
        ...facts,
        blueprint,
        source: isKeyOf(container, field.name) ? "polyKey" : isOpen ? "open" : "absent",
      };
    }
    const source = sourceOf(blueprint, facts);
    const search = { settings, describedAs, definition: definition!, report: reportAt(facts.where) };
    const partTypes = source === "parts" ? partTypesOf(search, blueprint, field.type) : new Map();
    return { ...facts, blueprint, source, position: container.parts.indexOf(blueprint), partTypes };
  }

  // The list grows as containers are found.
  for (const described of types) {
    for (const field of Object.values(described.type.getFields()))
      described.fields.set(field.name, describeField(described, field));
  }
  return { ...settings, types, ownTypes };
}
