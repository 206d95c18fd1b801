// The start-up checks. Each gap is reported with its fix, and none hides another.
import { getNamedType, type GraphQLObjectType, type GraphQLType, isEnumType, isNonNullType } from "graphql";
import {
  AnyActor,
  type Definition,
  type Field,
  type Report,
  scopesIn,
  toList,
} from "../../../src/adapter/index.js";
import { type AnyField, checkNamedArguments, checkUnnamedArguments } from "../wrapper/fit.js";
import { wrappingsOn } from "../wrapper/marks.js";
import type { Wrapping } from "../wrapper/wrapping.js";
import { type Layout, membersOf, modelsBehind, type Shape, sourceOf } from "./layout.js";
import { isOpenField, type Survey } from "./options.js";

const fieldsOf = (type: GraphQLObjectType): AnyField[] => Object.values(type.getFields());

function wrappingsOf({ resolve, subscribe }: AnyField): Wrapping[] {
  return [...new Set([...wrappingsOn(subscribe), ...wrappingsOn(resolve)])];
}

/** Gives any actor of a model in `read`, and in each scope that a wrapper of the schema may read it in. */
function anyActorsIn({ objectTypes }: Survey): (definition: Definition) => AnyActor {
  const wrappings = objectTypes.flatMap(fieldsOf).flatMap(wrappingsOf);
  const readScopes = ["read", ...wrappings.map(({ readScope }) => readScope)].map(toList);
  const anyActors = new Map<Definition, AnyActor>();
  return (definition) => {
    if (!anyActors.has(definition)) {
      const own = readScopes.map((scopes) => scopesIn(definition, scopes, "read"));
      const distinct = new Map(own.map((scopes) => [JSON.stringify(scopes), scopes]));
      anyActors.set(definition, new AnyActor(definition, [...distinct.values()]));
    }
    return anyActors.get(definition)!;
  };
}

function checkTypes(survey: Survey, { shapes, expected }: Layout): void {
  const isKnown = (type: GraphQLObjectType): boolean =>
    survey.roots.has(type) || survey.models.has(type) || survey.open.has(type.name);
  const reachedFreely = new Map<GraphQLObjectType, string>();
  for (const shape of shapes.filter(({ type, container }) => container ?? isKnown(type))) {
    for (const { name, type } of fieldsOf(shape.type)) {
      const source = sourceOf(survey, shape, name);
      if (source !== "open" && (typeof source === "string" || source.reads === "parts")) continue;
      for (const member of membersOf(survey, getNamedType(type)))
        reachedFreely.set(member, `${shape.type.name}.${name}`);
    }
  }
  for (const type of survey.objectTypes.filter((each) => !isKnown(each))) {
    const report = survey.reportAt(type.name);
    const container = shapes.find((shape) => shape.type === type && shape.container?.parent)?.container;
    const model = expected.get(type);
    if (model) report("it has no model", `Add ${type.name}: ${model.name} to types`);
    else if (!container)
      report("it has no model", `Add it to types, or "${type.name}" to open if it holds nothing to hide`);
    else if (reachedFreely.has(type)) {
      report(
        `it shows the container ${container.where}, but ${reachedFreely.get(type)} returns it with no record around it`,
        `Give that field another type, or add "${type.name}" to open to leave it unguarded there`,
      );
    }
  }
}

/** A built-in masker's text is no member of an enum, so the field would fail for all who read it masked. */
function checkMaskedEnum(anyActor: AnyActor, field: Field, type: GraphQLType, report: Report): void {
  if (field.kind.name === "collection") return checkMaskedEnum(anyActor, field.parts[0]!, type, report);
  const named = getNamedType(type);
  if (!isEnumType(named)) return;
  const values = named.getValues().map(({ value }): unknown => value);
  const breaks = (masker: object): boolean =>
    !values.includes((masker as (text: string) => string)(String(values[0])));
  if (anyActor.maskersOn(field).some(({ masker, isBuiltIn }) => isBuiltIn && breaks(masker)))
    report(
      `its mask is no value of the enum ${named.name}`,
      "Make it a String, or mask it with one of the values",
    );
}

function hasOwnLeaves({ kind, parts }: Field): boolean {
  return kind.partsAre ? parts.some(hasOwnLeaves) : kind.name !== "ref";
}

function checkFields(survey: Survey, { shapes }: Layout, shape: Shape, anyActor: AnyActor): void {
  const { type, container } = shape;
  // The other variants of a poly that this same type shows.
  const twins = shapes.filter(
    (each) =>
      each.type === type && container!.position === "variant" && each.container?.parent === container!.parent,
  );
  for (const field of fieldsOf(type)) {
    const where = `${type.name}.${field.name}`;
    const report = survey.reportAt(where);
    const source = sourceOf(survey, shape, field.name);
    if (source === "key" || source === "open") continue;
    if (source === "absent" && !twins.some(({ bindings }) => bindings.has(field.name))) {
      report(`it has no blueprint in ${container!.where}`, `Add one, or add "${where}" to open`);
      continue;
    }
    if (isNonNullType(field.type) && (source === "absent" || !anyActor.alwaysReads(source.field))) {
      report(
        "it is non-null, but can be closed while its record is visible",
        `Make its type ${String(field.type.ofType)}, without the "!"`,
      );
    }
    if (source === "absent") continue;
    checkMaskedEnum(anyActor, source.field, field.type, report);
    const hasOwnScope = wrappingsOf(field).some(({ readScope }) =>
      toList(readScope).some((scope) => scope !== "read"),
    );
    if (hasOwnScope && source.field.parts.some(hasOwnLeaves)) {
      report(
        "its wrapper's scope cannot apply to a part of a record",
        "Put the wrapper on the field that returns the record",
      );
    }
  }
}

function checkResponse(survey: Survey, { response }: Wrapping, { type }: AnyField, report: Report): void {
  const named = getNamedType(type);
  if (response && !modelsBehind(survey, type).has(response)) {
    report(
      `its wrapper's response ${response.name} is not the model of its type ${named.name}`,
      "Remove response, or give the field a type of that model",
    );
  }
  if (response === false && membersOf(survey, named).some((member) => survey.models.has(member))) {
    report(
      `its wrapper has response: false, but ${named.name} is guarded wherever it is returned`,
      "Remove response, or give the field an open type",
    );
  }
}

function checkWrappers(survey: Survey, type: GraphQLObjectType, field: AnyField): void {
  const where = `${type.name}.${field.name}`;
  const report = survey.reportAt(where);
  const wrappings = wrappingsOf(field);
  for (const wrapping of wrappings) {
    checkNamedArguments(wrapping, field, report);
    checkResponse(survey, wrapping, field, report);
  }
  if (isOpenField(survey, type, field.name)) return;

  const isMutation = type === survey.schema.getMutationType();
  const orOpen = `or add "${where}" to open`;
  if (isMutation && wrappings.length === 0)
    report(
      "the mutation is not wrapped",
      `Put guard(Model, { scope }, resolver) outermost around it, ${orOpen}`,
    );
  checkUnnamedArguments(wrappings, field, isMutation, (name) =>
    report(
      `nothing checks its argument "${name}"`,
      `Name it in a wrapper's arg, filter, sort or pass, ${orOpen}`,
    ),
  );
}

export function checkSchema(survey: Survey, layout: Layout): void {
  const anyActorOf = anyActorsIn(survey);
  checkTypes(survey, layout);
  for (const shape of layout.shapes) {
    if (shape.definition) checkFields(survey, layout, shape, anyActorOf(shape.definition));
  }
  for (const type of survey.objectTypes)
    for (const field of fieldsOf(type)) checkWrappers(survey, type, field);
}
