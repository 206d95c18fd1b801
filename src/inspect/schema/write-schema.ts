import type { Field } from "../../definition/field.js";
import { all, any, type Condition, implies, isPossible } from "../../plan/condition.js";
import type { FullVerdict } from "../../plan/verdicts.js";
import {
  annotationsOf,
  defaultOf,
  type JsonSchema,
  leafSchema,
  orCleared,
  orNull,
  withRules,
} from "./keywords.js";
import type { Outlook } from "./outlook.js";
import { holderSchema, holdsForLess, objectSchema, type Property, tagOf, variantsSchema } from "./shapes.js";

export interface WriteTerms {
  readonly plan: Outlook;
  /** The plan by which the same actor reads. */
  readonly readPlan: Outlook;
  /** Closed and unknown keys are issues. */
  readonly rejects: boolean;
}

/** When input gets to a place: as a patch on what is stored, or as something new. On create all is new. */
interface Reach {
  readonly patches: Condition;
  readonly isNew: Condition;
}

function isUnkeyedList({ holds, options }: Field): boolean {
  return holds === "list" && options.key === undefined;
}

/** The schema of what may be sent to a create or an update plan. */
export function writeSchema({ plan, readPlan, rejects }: WriteTerms): JsonSchema {
  const verdictOn = ({ index }: Field): FullVerdict => plan.verdicts[index]!;

  function reachOf(field: Field, around: Reach): Reach {
    const { open, openWhenNew, commands } = verdictOn(field);
    return {
      patches: all([around.patches, open, !isUnkeyedList(field) || commands]),
      isNew: all([around.isNew, openWhenNew]),
    };
  }

  function reachInside(field: Field, { patches, isNew }: Reach): Reach {
    if (isUnkeyedList(field)) return { patches: false, isNew: any([patches, isNew]) };
    return { patches, isNew: any([isNew, all([patches, verdictOn(field).adds])]) };
  }

  /** Whether all inside a structure may be sent. Keywords of the app's own could name what may not. */
  function isWhole({ parts }: Field): boolean {
    return parts.every((part) => verdictOn(part).openWhenNew === true && isWhole(part));
  }

  function propertyOf(field: Field, around: Reach): Property {
    const isPatch = isPossible(around.patches);
    // A stored item is named by its key, also by an actor who may not write keys.
    const namesItem = field.isKey && isPatch && isPossible(readPlan.verdicts[field.index]!.visible);
    const schema =
      schemaOf(field, around) ?? (namesItem ? { ...annotationsOf(field), ...leafSchema(field) } : undefined);
    const isNeeded = field.required && field.options.default === undefined;
    return {
      name: field.name,
      schema: schema && { ...schema, ...(!isPatch && defaultOf(field)) },
      isRequired: isNeeded && !isPatch && implies(around.isNew, verdictOn(field).openWhenNew),
    };
  }

  function shapeOf(field: Field, reach: Reach): JsonSchema | undefined {
    const inside = reachInside(field, reach);
    const isPatch = isPossible(inside.patches);
    // The validators of a structure see a patch only once it is merged with what is stored.
    const keeps = (keyword: string): boolean =>
      isPatch
        ? field.holds === "list" && holdsForLess(keyword)
        : (field.holds !== "object" && /^(?:m(?:in|ax)(?:Items|Properties)|uniqueItems)$/.test(keyword)) ||
          isWhole(field);
    switch (field.kind.name) {
      case "container": {
        const tag = field.position === "variant" ? tagOf(field, !isPatch) : undefined;
        return withRules(
          objectSchema(
            field.parts.map((part) => propertyOf(part, inside)),
            rejects,
            tag,
          ),
          field,
          keeps,
        );
      }
      case "poly": {
        const variants = variantsSchema(
          field.parts.map((part) => schemaOf(part, inside)),
          !isPatch,
        );
        return variants && withRules(variants, field, keeps);
      }
      case "collection":
        return withRules(holderSchema(field, schemaOf(field.parts[0]!, inside)), field, keeps);
      case "dictionary": {
        const removes = isPossible(all([reach.patches, verdictOn(field).removes]));
        return withRules(holderSchema(field, schemaOf(field.parts[0]!, inside, removes)), field, keeps);
      }
      case "json":
        return withRules(field.nullable ? {} : { not: { type: "null" } }, field);
      default:
        return isPatch ? orCleared(leafSchema(field), field) : leafSchema(field);
    }
  }

  function schemaOf(field: Field, around: Reach, nullRemoves = false): JsonSchema | undefined {
    const reach = reachOf(field, around);
    const shape = isPossible(any([reach.patches, reach.isNew])) ? shapeOf(field, reach) : undefined;
    if (!shape) return undefined;
    const mayClear =
      field.parts.length === 0 ||
      isPossible(any([reach.isNew, all([reach.patches, verdictOn(field).removes])]));
    const takesNull = nullRemoves || (field.nullable && field.position !== "variant" && mayClear);
    return { ...annotationsOf(field), ...(takesNull ? orNull(shape) : shape) };
  }

  const isUpdate = plan.base === "update";
  return shapeOf(plan.definition.root, { patches: isUpdate, isNew: !isUpdate })!;
}
