import type { Field, ValueHook } from "../../definition/field.js";
import { implies, isPossible } from "../../plan/condition.js";
import type { FullVerdict } from "../../plan/verdicts.js";
import { reachedFrom } from "../../support/reach.js";
import {
  annotationsOf,
  type JsonSchema,
  leafSchema,
  maskedSchema,
  orCleared,
  orNull,
  withRules,
} from "./keywords.js";
import type { Outlook } from "./outlook.js";
import {
  holderSchema,
  holdsForLess,
  objectSchema,
  type LevelLink,
  type Tag,
  tagFor,
  variantsSchema,
} from "./shapes.js";

export interface ReadTerms {
  readonly plan: Outlook;
  /** Under `stored: "heal"`, a bad value is left out even if it is required. */
  readonly heals: boolean;
  /** The schema of the record that a ref leads to. Undefined if the actor can never see one. */
  readonly linkTo: (ref: Field, tag?: Tag) => JsonSchema | undefined;
  readonly linkToLevel: LevelLink;
}

/** The schema of a record as a plan reads it. */
export function readSchema({ plan, heals, linkTo, linkToLevel }: ReadTerms, recordTag?: Tag): JsonSchema {
  const verdictOn = ({ index }: Field): FullVerdict => plan.verdicts[index]!;

  function maskersOf(field: Field): ValueHook[] {
    const { open, masks } = verdictOn(field);
    return masks.filter(({ when }) => !implies(when, open)).map(({ masker }) => masker);
  }

  /** Whether a stored value is read wherever the structure around it is. */
  function isCertain(field: Field, holder = field.parent!): boolean {
    if (field.kind.name === "ref" || maskersOf(field).some((masker) => !masker.builtIn)) return false;
    if (field.kind.partsAre === "variant") return field.parts.every((variant) => isCertain(variant, holder));
    return implies(verdictOn(holder).visible, verdictOn(field).visible);
  }

  /** Whether a structure is read with nothing in it left out or masked. */
  function isWhole(field: Field): boolean {
    return reachedFrom(field).every(({ parts }) =>
      parts.every((part) => isCertain(part) && maskersOf(part).length === 0),
    );
  }

  function objectOf(field: Field, tag: Tag | undefined): JsonSchema {
    const properties = field.parts.map((part) => ({
      name: part.name,
      schema: schemaOf(part),
      isRequired: part.required && !heals && isCertain(part),
    }));
    return withRules(objectSchema(properties, true, tag), field, () => isWhole(field));
  }

  function shapeOf(field: Field): JsonSchema | undefined {
    const tag = tagFor(field);
    switch (field.kind.name) {
      case "ref":
        return linkTo(field, tag);
      case "container":
        return objectOf(field, tag);
      case "poly": {
        const variants = variantsSchema(field.parts.map(schemaOf));
        return variants && withRules(variants, field, () => isWhole(field));
      }
      case "collection":
      case "dictionary": {
        const [part] = field.parts as [Field];
        const keeps = (keyword: string): boolean =>
          holdsForLess(keyword) ||
          (!heals && (/^min(?:Items|Properties)$/.test(keyword) ? isCertain(part) : isWhole(field)));
        return withRules(holderSchema(field, schemaOf(part)), field, keeps);
      }
      case "file":
        return undefined;
      case "string":
      case "number":
      case "decimal":
      case "boolean":
      case "choice":
      case "date":
      case "day":
      case "json": {
        const maskers = maskersOf(field);
        return orCleared(maskers.length > 0 ? maskedSchema(field, maskers) : leafSchema(field), field);
      }
      default:
        return field.kind satisfies never;
    }
  }

  function schemaOf(field: Field): JsonSchema | undefined {
    if (!isPossible(verdictOn(field).visible)) return undefined;
    const own = field.repeats
      ? linkToLevel(field.repeats, tagFor(field), () => shapeOf(field))
      : shapeOf(field);
    const shape = field.nullable && field.position !== "variant" ? orNull(own) : own;
    return shape && { ...annotationsOf(field), ...shape };
  }

  return objectOf(plan.definition.root, recordTag);
}
