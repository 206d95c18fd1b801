// Follows the fields of a schema and of its models side by side, to find what each object type shows.
import {
  getNamedType,
  getNullableType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLType,
  isAbstractType,
  isLeafType,
  isListType,
  isObjectType,
} from "graphql";
import { type Definition, type Field, type Report, targetOf } from "../../../src/adapter/index.js";
import type { AnyField } from "../wrapper/fit.js";
import { isOpenField, type Survey } from "./options.js";
import { containersOf, isKeyOf } from "./variants.js";

/** An object type in one of its uses. One type may show the containers of several models. */
export interface Shape {
  readonly type: GraphQLObjectType;
  /** The record or container whose fields it shows, and its model. Undefined for a root or an open type. */
  readonly container: Field | undefined;
  readonly definition: Definition | undefined;
  /** By the name of the field. */
  readonly bindings: Map<string, Binding>;
}

/** A field of an object type, with its blueprint. */
export interface Binding {
  readonly field: Field;
  /**
   * `"whole"`: the core reads all of the value, for a scalar or an open type. `"parts"`: its containers and
   * records have object types. `"page"`: a list of refs is served through open types, as in a connection.
   */
  readonly reads: "whole" | "parts" | "page";
  /** For each container and ref in it, the shapes that can show it. */
  readonly shapes: Map<Field, Shape[]>;
}

export interface Layout {
  /** For each type, the shape of a value that no blueprint leads to. */
  readonly free: ReadonlyMap<GraphQLObjectType, Shape>;
  /** Those, and the shapes of containers. */
  readonly shapes: readonly Shape[];
  /** The types that are in no `types`, with the model that a ref expects of them. */
  readonly expected: ReadonlyMap<GraphQLObjectType, Definition>;
}

export function membersOf({ schema }: Survey, type: GraphQLNamedType): readonly GraphQLObjectType[] {
  return isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : [];
}

/** The first models that a value of a type leads to, through any number of open types. */
export function modelsBehind(survey: Survey, type: GraphQLType): Set<Definition> {
  const found = new Set<Definition>();
  const types = new Set(membersOf(survey, getNamedType(type)));
  for (const each of types) {
    const definition = survey.models.get(each);
    if (definition) found.add(definition);
    if (definition || survey.roots.has(each)) continue;
    for (const field of Object.values(each.getFields()))
      for (const member of membersOf(survey, getNamedType(field.type))) types.add(member);
  }
  return found;
}

function readsOf(survey: Survey, field: Field, type: GraphQLType): Binding["reads"] {
  let inner = field;
  while (inner.kind.name === "collection") inner = inner.parts[0]!;
  const named = getNamedType(type);
  if (isLeafType(named) || inner.kind.name === "json" || inner.kind.name === "dictionary") return "whole";
  const isPage =
    inner.kind.name === "ref" &&
    inner.parent === field &&
    !isListType(getNullableType(type)) &&
    !membersOf(survey, named).some((member) => survey.models.has(member)) &&
    modelsBehind(survey, type).has(targetOf(inner));
  return isPage ? "page" : "parts";
}

export function layOut(survey: Survey): Layout {
  const { models, reportAt } = survey;
  const shapes: Shape[] = [];
  const expected = new Map<GraphQLObjectType, Definition>();

  function shapeOf(type: GraphQLObjectType, definition?: Definition, container = definition?.root): Shape {
    let shape = shapes.find((each) => each.type === type && each.container === container);
    if (!shape) shapes.push((shape = { type, container, definition, bindings: new Map() }));
    return shape;
  }

  function recordShapes(ref: Field, type: GraphQLNamedType, report: Report): Shape[] {
    const target = targetOf(ref);
    const members = membersOf(survey, type);
    const matching = members.filter((member) => models.get(member) === target);
    if (matching.length > 0) return matching.map((member) => shapeOf(member, target));

    const unguarded = members.filter((member) => !models.has(member) && !survey.open.has(member.name));
    const likely = unguarded.find(({ name }) => name === target.name || members.length === 1);
    if (likely) {
      // The type is reported. Its fields are checked now, and not only once it has been added.
      expected.set(likely, target);
      return [shapeOf(likely, target)];
    }
    report(
      `it is a ref to ${target.name}, and that very model is not the one in types for ${type.name}`,
      "Use one model for both, or give the field a type of its own",
    );
    return [];
  }

  function bindObjects(
    owner: Shape,
    binding: Binding,
    field: Field,
    type: GraphQLNamedType,
    report: Report,
  ): void {
    const variants = field.kind.name === "poly" ? field.parts : [field];
    for (const variant of variants) binding.shapes.set(variant, []);
    const taken = new Set<GraphQLObjectType>();
    for (const ref of variants.filter(({ kind }) => kind.name === "ref")) {
      // A union may leave out the variants that it does not serve.
      const isServed = membersOf(survey, type).some(
        (member) => models.get(member) === targetOf(ref) || member.name === targetOf(ref).name,
      );
      if (ref !== field && !isServed) continue;
      binding.shapes.set(ref, recordShapes(ref, type, report));
      for (const shape of binding.shapes.get(ref)!) taken.add(shape.type);
    }

    const containers = variants.filter(({ kind }) => kind.name === "container");
    for (const member of membersOf(survey, type)) {
      if (taken.has(member) || field.kind.name === "ref") continue;
      const shown = isAbstractType(type) ? containersOf(survey, type, member, containers) : containers;
      if (models.has(member) && !isAbstractType(type)) {
        report(
          `it is a ${field.kind.name}, but its type ${member.name} has a model of its own`,
          `Make it a ref(${models.get(member)!.name}), or give it a type of its own`,
        );
      }
      if (models.has(member)) continue;
      for (const each of shown) binding.shapes.get(each)!.push(shapeOf(member, owner.definition, each));
    }
  }

  function bindParts(owner: Shape, binding: Binding, field: Field, type: GraphQLType, report: Report): void {
    const inner = getNullableType(type);
    const { name } = field.kind;
    if (name === "collection" && isListType(inner))
      return bindParts(owner, binding, field.parts[0]!, inner.ofType, report);
    if (!isListType(inner) && ["container", "poly", "ref"].includes(name))
      return bindObjects(owner, binding, field, getNamedType(type), report);
    report(
      `its type ${String(inner)} cannot show a ${name}`,
      "Use a list for a collection, and an object type for a container, a poly or a ref",
    );
  }

  function bind(shape: Shape, { name, type }: AnyField): void {
    const field = shape.container?.parts.find((part) => part.name === name);
    if (!field) return;
    const binding: Binding = { field, reads: readsOf(survey, field, type), shapes: new Map() };
    shape.bindings.set(name, binding);
    if (binding.reads === "parts")
      bindParts(shape, binding, field, type, reportAt(`${shape.type.name}.${name}`));
  }

  const free = new Map(survey.objectTypes.map((type) => [type, shapeOf(type, models.get(type))]));
  // The list grows as containers are found.
  for (const shape of shapes) for (const field of Object.values(shape.type.getFields())) bind(shape, field);
  return { free, shapes, expected };
}

/** How a shape comes by one of its type's fields. A type that serves several variants has fields that some lack. */
export function sourceOf(survey: Survey, shape: Shape, name: string): Binding | "key" | "open" | "absent" {
  const { type, container, bindings } = shape;
  if (!container) return "open";
  if (isKeyOf(container, name)) return "key";
  const isOfSibling =
    container.position === "variant" &&
    container.parent!.parts.some(({ parts }) => parts.some((part) => part.name === name));
  return bindings.get(name) ?? (isOpenField(survey, type, name) && !isOfSibling ? "open" : "absent");
}
