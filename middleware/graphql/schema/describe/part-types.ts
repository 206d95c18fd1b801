// Finds the object types that show the containers and the records of one field.
import {
  getNamedType,
  getNullableType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLType,
  isAbstractType,
  isListType,
} from "graphql";
import { type Definition, type Field, type Report, targetOf } from "../../../../src/adapter/index.js";
import { leadsToNextLevel } from "../../blueprints.js";
import type { DescribedType, SchemaSettings } from "../description.js";
import { membersOf } from "./reach.js";
import { containersOf } from "./variants.js";

interface Search {
  readonly settings: SchemaSettings;
  /** The model that the field belongs to. */
  readonly definition: Definition;
  /** An object type as it shows a model's record, or one of its containers. */
  readonly describedAs: (type: GraphQLObjectType, definition: Definition, container?: Field) => DescribedType;
  readonly report: Report;
}

type PartTypes = Map<Field, DescribedType[]>;

function recordTypes(
  { settings, describedAs, report }: Search,
  ref: Field,
  type: GraphQLNamedType,
): DescribedType[] {
  const target = targetOf(ref);
  const members = membersOf(settings, type);
  const matching = members.filter((member) => settings.models.get(member) === target);
  if (matching.length > 0) return matching.map((member) => describedAs(member, target));

  const unguarded = members.filter(
    (member) => !settings.models.has(member) && !settings.open.has(member.name),
  );
  const likely = unguarded.find(({ name }) => name === target.name || members.length === 1);
  // The check reports that it has no model. Its fields are checked now, and not only once it has been added.
  if (likely) return [describedAs(likely, target)];
  report(
    `it is a ref to ${target.name}, and that very model is not the one in types for ${type.name}`,
    "Use one model for both, or give the field a type of its own",
  );
  return [];
}

function objectTypes(search: Search, blueprint: Field, type: GraphQLNamedType): PartTypes {
  const { settings, describedAs, definition, report } = search;
  const members = membersOf(settings, type);
  const variants = blueprint.kind.name === "poly" ? blueprint.parts : [blueprint];
  const found: PartTypes = new Map(variants.map((variant) => [variant, []]));
  for (const ref of variants.filter(({ kind }) => kind.name === "ref")) {
    const target = targetOf(ref);
    // A union may leave out the variants that it does not serve.
    const isServed = members.some(
      (member) => settings.models.get(member) === target || member.name === target.name,
    );
    if (ref === blueprint || isServed) found.set(ref, recordTypes(search, ref, type));
  }
  if (blueprint.kind.name === "ref") return found;

  const ofRefs = [...found.values()].flat().map((described) => described.type);
  const containers = variants.filter(({ kind }) => kind.name === "container");
  for (const member of members.filter((each) => !ofRefs.includes(each))) {
    const ownModel = settings.models.get(member);
    // The top of a tree may be the record itself, with one type for all levels.
    const isLevel = ownModel === definition && !isAbstractType(type) && leadsToNextLevel(blueprint);
    const model = isLevel ? undefined : ownModel;
    if (model && !isAbstractType(type)) {
      report(
        `it is a ${blueprint.kind.name}, but its type ${member.name} has a model of its own`,
        `Make it a ref(${model.name}), or give it a type of its own`,
      );
    }
    if (model) continue;
    const shown = isAbstractType(type) ? containersOf(settings, type, member, containers) : containers;
    for (const container of shown) found.get(container)!.push(describedAs(member, definition, container));
  }
  return found;
}

export function partTypesOf(search: Search, blueprint: Field, type: GraphQLType): PartTypes {
  const inner = getNullableType(type);
  const { name } = blueprint.kind;
  if (name === "collection" && isListType(inner))
    return partTypesOf(search, blueprint.parts[0]!, inner.ofType);
  if (!isListType(inner) && ["container", "poly", "ref"].includes(name))
    return objectTypes(search, blueprint, getNamedType(type));
  search.report(
    `its type ${String(inner)} cannot show a ${name}`,
    "Use a list for a collection, and an object type for a container, a poly or a ref",
  );
  return new Map();
}
