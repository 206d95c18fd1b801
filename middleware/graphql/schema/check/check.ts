// The start-up checks. Each mistake is reported with its fix, and none hides another.
import { type GraphQLNamedType, type GraphQLObjectType, isEnumType, isNonNullType } from "graphql";
import {
  type AnyActor,
  type Field,
  type Report,
  type ReportAt,
  toList,
} from "../../../../src/adapter/index.js";
import { hasOwnLeaves } from "../../blueprints.js";
import type { DescribedType, SchemaDescription } from "../description.js";
import { anyActorsIn } from "./any-actor.js";
import { checkPositional, checkRules } from "./rules.js";

function checkTypes(
  { types, objectTypes, roots, models, open }: SchemaDescription,
  reportAt: ReportAt,
): void {
  const isKnown = (type: GraphQLObjectType): boolean =>
    roots.has(type) || models.has(type) || open.has(type.name);
  const returnedBy = new Map<GraphQLObjectType, string>();
  for (const { fields } of types.filter(({ type, container }) => container ?? isKnown(type))) {
    for (const { source, members, where } of fields.values()) {
      if (["open", "whole", "page"].includes(source))
        for (const { type } of members) returnedBy.set(type, where);
    }
  }
  for (const type of objectTypes.filter((each) => !isKnown(each))) {
    const report = reportAt(type.name);
    const shown = types.filter((each) => each.type === type).flatMap(({ container }) => container ?? []);
    const record = types.findLast((each) => each.type === type && each.container?.position === "record");
    if (record) report("it has no model", `Add ${type.name}: ${record.definition!.name} to types`);
    else if (!shown[0])
      report("it has no model", `Add it to types, or "${type.name}" to open if it holds nothing to hide`);
    else if (returnedBy.has(type)) {
      report(
        `it shows the container ${shown[0].where}, but ${returnedBy.get(type)} returns it with no record around it`,
        `Give that field another type, or add "${type.name}" to open to leave it unguarded there`,
      );
    }
  }
}

/** A built-in masker's text is no member of an enum, so the field would fail for all who read it masked. */
function checkMaskedEnum(anyActor: AnyActor, blueprint: Field, type: GraphQLNamedType, report: Report): void {
  if (!isEnumType(type)) return;
  const values = type.getValues().map(({ value }): unknown => value);
  if (anyActor.builtInMaskersIn(blueprint).some((masker) => !values.includes(masker(String(values[0])))))
    report(
      `its mask is no value of the enum ${type.name}`,
      "Make it a String, or mask it with one of the values",
    );
}

function checkFields(
  described: DescribedType,
  types: readonly DescribedType[],
  anyActor: AnyActor,
  reportAt: ReportAt,
): void {
  const container = described.container!;
  const variants = container.position === "variant" ? container.parent!.parts : [];
  const sameTypesVariants = types.filter(
    (each) => each.type === described.type && variants.includes(each.container!),
  );
  for (const [name, { where, source, blueprint, field, namedType, rules }] of described.fields) {
    const report = reportAt(where);
    if (source === "polyKey" || source === "open") continue;
    if (!blueprint && !sameTypesVariants.some(({ fields }) => fields.get(name)!.blueprint)) {
      report(`it has no blueprint in ${container.where}`, `Add one, or add "${where}" to open`);
      continue;
    }
    if (isNonNullType(field.type) && !(blueprint && anyActor.alwaysReads(blueprint))) {
      report(
        "it is non-null, but can be closed while its record is visible",
        `Make its type ${String(field.type.ofType)}, without the "!"`,
      );
    }
    if (!blueprint) continue;
    checkMaskedEnum(anyActor, blueprint, namedType, report);
    const hasOwnScope = rules.some(({ readScope }) => toList(readScope).some((scope) => scope !== "read"));
    if (hasOwnScope && blueprint.parts.some(hasOwnLeaves))
      report(
        "its wrapper's scope cannot apply to a part of a record",
        "Put the wrapper on the field that returns the record",
      );
  }
}

export function checkSchema(description: SchemaDescription, reportAt: ReportAt): void {
  const anyActorOf = anyActorsIn(description);
  checkTypes(description, reportAt);
  for (const described of description.types) {
    if (described.definition)
      checkFields(described, description.types, anyActorOf(described.definition), reportAt);
  }
  for (const field of [...description.ownTypes.values()].flatMap(({ fields }) => [...fields.values()])) {
    checkRules(field, reportAt(field.where));
    if (description.positional.has(field.where)) checkPositional(field, reportAt(field.where));
  }
}
