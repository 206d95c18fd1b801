// What leaks nothing, but loses input or fails a query. These are warnings, unless the schema is `strict`.
import { isNonNullType, isScalarType } from "graphql";
import {
  type AnyActor,
  type Definition,
  type Report,
  type ReportAt,
  targetOf,
} from "../../../../src/adapter/index.js";
import { innermostOf } from "../../blueprints.js";
import { checkDecimalType } from "../../decimals.js";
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

function checkShownValue({ blueprint, namedType }: DescribedField, report: Report): void {
  if (!blueprint) return;
  const inner = innermostOf(blueprint);
  // The parts of a transient structure go without saying.
  if (inner.isWriteOnly && !blueprint.parent!.isTransient) {
    const isFile = inner.kind.name === "file";
    report(
      `its blueprint is ${isFile ? "a file" : "transient"}, which is never read, so it is always null`,
      isFile ? "Show what is stored through a blueprint of another name" : "Remove it from the type",
    );
  } else checkDecimalType(blueprint, namedType, report);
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
      checkShownValue(described, report);
      if (definition) checkMask(described, anyActorOf(definition), report);
    }
  }
}
