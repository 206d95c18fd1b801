// What leaks nothing, but loses input or fails a query. These are warnings, unless the schema is `strict`.
import { isNonNullType, isScalarType } from "graphql";
import {
  type AnyActor,
  type Definition,
  type Report,
  type ReportAt,
  targetOf,
} from "../../../../src/adapter/index.js";
import { serialized } from "../../results.js";
import { checkDroppedInput } from "../../wrapper/dropped-input.js";
import type { DescribedField, SchemaDescription } from "../description.js";
import { anyActorsIn } from "./any-actor.js";

/** The models whose record may be a field's whole value. */
function modelsReturnedBy({ blueprint, members, depth }: DescribedField): Definition[] {
  if (depth > 0) return [];
  if (!blueprint) return members.flatMap(({ definition }) => definition ?? []);
  const variants = blueprint.kind.name === "poly" ? blueprint.parts : [blueprint];
  return variants.filter(({ kind }) => kind.name === "ref").map(targetOf);
}

function checkHiddenRecord(
  described: DescribedField,
  anyActorOf: (model: Definition) => AnyActor,
  report: Report,
): void {
  const { type } = described.field;
  if (!isNonNullType(type)) return;
  const hidden = modelsReturnedBy(described).find((model) => !anyActorOf(model).seesEveryRecord());
  if (hidden) {
    report(
      `it is non-null, but a ${hidden.name} can be hidden, and would take the object around it along`,
      `Make its type ${String(type.ofType)}, without the "!"`,
    );
  }
}

/** Texts of several lengths and forms, so that a scalar is not blamed for refusing just one. */
const SAMPLES = ["12", "12345678", "ada@example.com"];

function checkMask({ blueprint, namedType }: DescribedField, anyActor: AnyActor, report: Report): void {
  if (!blueprint || !isScalarType(namedType)) return;
  const isRefused = (masker: (text: string) => string): boolean =>
    SAMPLES.every((sample) => serialized(namedType, masker(sample)) == null);
  if (anyActor.builtInMaskersIn(blueprint).some(isRefused))
    report(
      `its scalar ${namedType.name} would refuse its mask`,
      "Make it a String, or mask it with a valid value",
    );
}

export function checkGaps(description: SchemaDescription, reportAt: ReportAt): void {
  const anyActorOf = anyActorsIn(description);
  for (const { type, definition, fields } of description.types) {
    // An event whose record is hidden is not sent at all.
    const skipsHidden = type === description.schema.getSubscriptionType();
    for (const described of fields.values()) {
      const report = reportAt(described.where);
      for (const rule of described.rules) checkDroppedInput(rule, described.field, report);
      if (!skipsHidden) checkHiddenRecord(described, anyActorOf, report);
      if (definition) checkMask(described, anyActorOf(definition), report);
    }
  }
}
