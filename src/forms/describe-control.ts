// The control for one scalar or `json` field.
import { convertAlone } from "../definition/convert.js";
import type { Field } from "../definition/field.js";
import { Refusal } from "../definition/refusal.js";
import { isNothing } from "../support/values.js";
import { constraintsOf, keywordsOf, noConstraints } from "./constraints.js";
import { controlValue } from "./control-value.js";
import type { FormField, Scalar } from "./form-field.js";
import { nameOf } from "./names.js";
import { hasStored, isStoredKey, type Spot } from "./spot.js";

/** `startDate` and `start_date` become "Start date". */
export function inWords(name: string): string {
  const words = name
    .replace(
      /(?<=[\p{Ll}\d])\p{Lu}\p{Ll}?/gu,
      (start) => ` ${start.length > 1 ? start.toLowerCase() : start}`,
    )
    .replace(/[_-]+/g, " ")
    .trim();
  return words.replace(/^./u, (first) => first.toUpperCase());
}

function labelOf({ field, path, parent }: Spot): string {
  const step = path.at(-1)!;
  if (field.position === "item") return `${field.options.label ?? labelOf(parent!)} ${Number(step) + 1}`;
  return field.position === "entry" ? String(step) : (field.options.label ?? inWords(field.name));
}

/** A control with nothing to it yet but its name and its words. */
export function bareControl(spot: Spot, type: FormField["type"]): FormField {
  return {
    name: nameOf(spot.path),
    label: labelOf(spot),
    description: spot.field.options.description,
    type,
    required: false,
    attributes: {},
    options: undefined,
    value: "",
  };
}

/** Whether the structure at a spot is checked even if all its controls are left empty. */
function isCertain(spot: Spot): boolean {
  const { parent, field } = spot;
  // The controls of the other variants are disabled, so a variant's only count once it is chosen.
  if (!parent || hasStored(spot) || field.position === "variant") return true;
  return !spot.patches && field.position === "field" && field.required && isCertain(parent);
}

/** Whether the model refuses an empty control here. */
export function isRequired(spot: Spot): boolean {
  const { field, parent, patches, isRead, value } = spot;
  if (!field.required || field.nullable || field.options.allowBlank === true) return false;
  if (!patches && field.position !== "field") return false;
  // On an update, blank text where nothing is read is no change.
  if (patches || hasStored(parent!)) return isRead && !isNothing(value);
  return field.options.default === undefined && isCertain(parent!);
}

/** A value that is no longer listed, or a mask, is offered too: a select would drop it otherwise. */
export function optionsOf(field: Field, current: readonly Scalar[]): FormField["options"] {
  const values = new Set([...(field.options.values as Scalar[]), ...current.filter((value) => value !== "")]);
  return Array.from(values, (value) => ({ value, label: String(value) }));
}

/** A mask, or a value from before a rule, passes as an echo. No constraint may keep it from being sent back. */
function isExempt({ field, value, isRead, subject }: Spot): boolean {
  if (isNothing(value)) return false;
  if (isRead && subject.readView![field.index]!.masker) return true;
  const converted = convertAlone(field, value, "stored");
  return (
    converted instanceof Refusal ||
    field.rules.some(
      ({ builtIn, sibling, test }) => builtIn && !sibling && !test(converted as never, undefined as never),
    )
  );
}

const TAGGED_TYPES = ["password", "textarea", "tel"] as const;

function textType({ field }: Spot, text: string, exempt: boolean): FormField["type"] {
  // An input drops line breaks.
  if (/[\n\r]/.test(text)) return "textarea";
  const tagged = TAGGED_TYPES.find((type) => field.options.tags?.includes(type));
  if (tagged) return tagged;
  if (/password(?:_?confirm\w*)?$/i.test(field.name)) return "password";
  // These two types trim their text, and `email` rewrites or refuses what is not plain ASCII.
  const [format] = exempt || /[^!#-~]/.test(text) ? [] : keywordsOf(field, "format");
  return format === "email" ? "email" : format === "uri" ? "url" : "text";
}

function typeOf(spot: Spot, value: Scalar, exempt: boolean): FormField["type"] {
  switch (spot.field.kind.name) {
    case "number":
      return "number";
    case "date":
      return "datetime-local";
    case "day":
      return /^(?:\d{4}-\d\d-\d\d)?$/.test(String(value)) ? "date" : "text";
    case "json":
      return "textarea";
    default:
      return textType(spot, String(value), exempt);
  }
}

function describeBoolean(spot: Spot): FormField {
  if (spot.isUnseen) {
    // A box cannot say "leave it as it is".
    const options = [true, false].map((value) => ({ value, label: value ? "Yes" : "No" }));
    return { ...bareControl(spot, "select"), options };
  }
  // To a browser, a required box is one that must be ticked.
  const mustBeTicked = keywordsOf(spot.field, "const").includes(true) && spot.field.sanitizers.length === 0;
  const value = controlValue(spot.field, spot.value) === true;
  const required =
    mustBeTicked &&
    (spot.patches || hasStored(spot.parent!) ? value && spot.isRead : isCertain(spot.parent!));
  return { ...bareControl(spot, "checkbox"), required, value };
}

export function describeControl(spot: Spot): FormField {
  const { field } = spot;
  const value = controlValue(field, spot.value);
  if (isStoredKey(spot)) {
    const key = spot.value instanceof Date ? spot.value.toISOString() : ((spot.value ?? "") as Scalar);
    return { ...bareControl(spot, "hidden"), value: key };
  }
  if (field.kind.name === "boolean") return describeBoolean(spot);
  const required = isRequired(spot);
  if (field.kind.name === "choice")
    return { ...bareControl(spot, "select"), required, options: optionsOf(field, [value]), value };

  const exempt = isExempt(spot);
  const type = typeOf(spot, value, exempt);
  // A browser would fill in the password of whoever is at the keyboard, and it would be saved.
  const autofill = type === "password" && { autocomplete: "new-password" };
  const attributes = { ...(exempt ? noConstraints(field) : constraintsOf(field)), ...autofill };
  return { ...bareControl(spot, type), required, attributes, value };
}
