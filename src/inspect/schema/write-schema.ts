import type { Field } from "../../definition/field.js";
import { all, any, type Condition, implies, isPossible } from "../../plan/condition.js";
import type { FullVerdict } from "../../plan/verdicts.js";
import { reachedFrom } from "../../support/reach.js";
import {
  annotationsOf,
  defaultOf,
  fileSchema,
  type JsonSchema,
  leafSchema,
  orCleared,
  orNull,
  orText,
  sentDecimalSchema,
  withRules,
} from "./keywords.js";
import type { Outlook } from "./outlook.js";
import {
  holderSchema,
  holdsForLess,
  objectSchema,
  type LevelLink,
  type Property,
  tagFor,
  variantsSchema,
} from "./shapes.js";

export interface WriteTerms {
  readonly plan: Outlook;
  /** The plan by which the same actor reads. */
  readonly readPlan: Outlook;
  /** Closed and unknown keys are issues. */
  readonly rejects: boolean;
  readonly linkToLevel: LevelLink;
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
export function writeSchema({ plan, readPlan, rejects, linkToLevel }: WriteTerms): JsonSchema {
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
  function isWhole(field: Field): boolean {
    return reachedFrom(field).every(({ parts }) =>
      parts.every((part) => verdictOn(part).openWhenNew === true),
    );
  }

  /** A list without a key is sent whole, with the reserved values that the actor read in it. */
  function mayBeSentBack(field: Field): boolean {
    return (
      plan.base === "update" &&
      isPossible(readPlan.verdicts[field.index]!.open) &&
      plan.definition.fields.some((list) => isUnkeyedList(list) && reachedFrom(list).includes(field))
    );
  }

  /** Undefined if all its values are reserved for others. */
  function choiceSchema(field: Field): JsonSchema | undefined {
    const barred = verdictOn(field).reservations.flatMap(({ lifted, policy }) =>
      isPossible(lifted) ? [] : policy.values,
    );
    const schema = leafSchema(field, barred.length > 0 && mayBeSentBack(field) ? [] : barred);
    return (schema.enum as unknown[]).length > 0 ? schema : undefined;
  }

  /** On create, sending a field calls for those that are `requiredWith` it. An update may send it back unchanged. */
  function dependenciesIn({ parts }: Field, around: Reach): JsonSchema {
    const bound = parts.filter(
      (part) => part.options.default === undefined && implies(around.isNew, verdictOn(part).openWhenNew),
    );
    const calledFor = parts
      // Null sets nothing.
      .filter((part) => verdictOn(part).openWhenNew === true && !part.nullable)
      .map(
        ({ name }) =>
          [
            name,
            bound.filter(({ options }) => options.requiredWith?.includes(name)).map((part) => part.name),
          ] as const,
      )
      .filter(([, names]) => names.length > 0);
    return calledFor.length > 0 && !isPossible(around.patches)
      ? { dependentRequired: Object.fromEntries(calledFor) }
      : {};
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
        const properties = field.parts.map((part) => propertyOf(part, inside));
        const object = objectSchema(properties, rejects, tagFor(field, !isPatch));
        return withRules({ ...object, ...dependenciesIn(field, inside) }, field, keeps);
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
      case "ref":
        return undefined;
      case "file":
        return fileSchema(field);
      case "decimal":
        return sentDecimalSchema(field);
      case "choice":
        return choiceSchema(field);
      case "string":
      case "number":
      case "boolean":
      case "date":
      case "day":
        return isPatch ? orCleared(leafSchema(field), field) : leafSchema(field);
      default:
        return field.kind satisfies never;
    }
  }

  /** A level is written once for each way in which input can get to it, whatever the steps that lead there. */
  function levelSchema(field: Field, level: Field, reach: Reach): JsonSchema {
    const { open, openWhenNew } = verdictOn(field);
    const [patches, isNew] = [isPossible(reach.patches), isPossible(reach.isNew)];
    const write = (): JsonSchema | undefined =>
      shapeOf(field, { patches: patches && open, isNew: isNew && openWhenNew });
    return linkToLevel(level, [patches, isNew, tagFor(field)], write);
  }

  function schemaOf(field: Field, around: Reach, nullRemoves = false): JsonSchema | undefined {
    const reach = reachOf(field, around);
    if (!isPossible(any([reach.patches, reach.isNew]))) return undefined;
    const own = field.repeats ? levelSchema(field, field.repeats, reach) : shapeOf(field, reach);
    if (!own) return undefined;
    const shape = orText(own, field);
    const mayClear =
      field.parts.length === 0 ||
      isPossible(any([reach.isNew, all([reach.patches, verdictOn(field).removes])]));
    const takesNull = nullRemoves || (field.nullable && field.position !== "variant" && mayClear);
    return { ...annotationsOf(field), ...(takesNull ? orNull(shape) : shape) };
  }

  const isUpdate = plan.base === "update";
  return shapeOf(plan.definition.root, { patches: isUpdate, isNew: !isUpdate })!;
}
