// Follows the fields of a schema and of its models side by side, to find what each object type shows.
import { getNamedType, type GraphQLObjectType, isLeafType } from "graphql";
import { type Definition, type Field, type ReportAt, targetOf } from "../../../../src/adapter/index.js";
import { type AnyField, resultShapeOf } from "../../results.js";
import { rulesOn } from "../../wrapper/marks.js";
import type { DescribedField, DescribedType, SchemaDescription, SchemaSettings } from "../description.js";
import { partTypesOf } from "./part-types.js";
import { membersOf, modelsBehind } from "./reach.js";
import { isKeyOf, isOfAnyVariant } from "./variants.js";

type Facts = Omit<DescribedField, "source" | "blueprint">;

function sourceOf(blueprint: Field, facts: Facts): "whole" | "parts" | "page" {
  const { isLeaf, depth, holdsRecords, modelsBehind: models } = facts;
  let inner = blueprint;
  while (inner.kind.name === "collection") inner = inner.parts[0]!;
  if (isLeaf || inner.kind.name === "json" || inner.kind.name === "dictionary") return "whole";
  const isListOfRefs = inner.kind.name === "ref" && inner.parent === blueprint;
  return isListOfRefs && depth === 0 && !holdsRecords && models.has(targetOf(inner)) ? "page" : "parts";
}

export function describeSchema(settings: SchemaSettings, reportAt: ReportAt): SchemaDescription {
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

  function factsOf(parentType: GraphQLObjectType, field: AnyField): Facts {
    const where = `${parentType.name}.${field.name}`;
    const namedType = getNamedType(field.type);
    const members = membersOf(settings, namedType).map((member) => ownTypes.get(member)!);
    const holdsRecords = members.some(({ definition }) => definition);
    const shape = resultShapeOf(where, field, holdsRecords);
    const rules = [settings.fieldRules.get(where) ?? [], rulesOn(field.subscribe), rulesOn(field.resolve)];
    return {
      ...shape,
      isPositional: shape.isPositional || settings.positional.has(where),
      field,
      isInOpen: settings.open.has(parentType.name) || settings.open.has(where),
      isMutation: parentType === settings.schema.getMutationType(),
      deniesWithError: settings.deniesWithError,
      namedType,
      isLeaf: isLeafType(namedType),
      members,
      modelsBehind: modelsBehind(settings, namedType),
      rules: [...new Set(rules.flat())],
    };
  }

  function describeField({ type, container, definition }: DescribedType, field: AnyField): DescribedField {
    const facts = factsOf(type, field);
    const blueprint = container?.parts.find((part) => part.name === field.name);
    if (!container) return { ...facts, blueprint: undefined, source: "open" };
    if (!blueprint) {
      const source = facts.isInOpen && !isOfAnyVariant(container, field.name) ? "open" : "absent";
      return { ...facts, blueprint, source: isKeyOf(container, field.name) ? "polyKey" : source };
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
