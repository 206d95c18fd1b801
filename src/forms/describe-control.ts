// The control for one scalar, `json` or `file` field.
import { convertAlone } from "../definition/convert.js";
import type { ScalarKind, WholeKind } from "../definition/kind.js";
import { Refusal } from "../definition/refusal.js";
import type { Access } from "../plan/view.js";
import { isNothing } from "../support/values.js";
import { constraintsOf, keywordsOf, noConstraints } from "./constraints.js";
import { controlValue } from "./control-value.js";
import type { FormField, Scalar } from "./form-field.js";
import { nameOf } from "./names.js";
import { hasStored, isStoredKey, type Spot } from "./spot.js";

type LeafName = (ScalarKind | WholeKind)["name"];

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
export function optionsOf({ field, reserves }: Access, current: readonly Scalar[]): FormField["options"] {
  const own = (field.options.values as Scalar[]).filter(
    (value) => !reserves.some(({ values }) => values.includes(value)),
  );
  const values = new Set([...own, ...current.filter((value) => value !== "")]);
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

/** The types of the controls that are typed into. */
function typeOf(
  spot: Spot,
  kind: Exclude<LeafName, "boolean" | "choice">,
  value: Scalar,
  exempt: boolean,
): FormField["type"] {
  // The other types would refuse, or rewrite, the text that `parse` is for.
  if (spot.field.options.parse && kind !== "json") return textType(spot, String(value), true);
  switch (kind) {
    case "string":
      return textType(spot, String(value), exempt);
    case "number":
      return "number";
    // A number input would put it through a float.
    case "decimal":
      return "text";
    case "date":
      return "datetime-local";
    case "day":
      return /^(?:\d{4}-\d\d-\d\d)?$/.test(String(value)) ? "date" : "text";
    case "json":
      return "textarea";
    case "file":
      return "file";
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

export function describeControl(spot: Spot, kind: LeafName): FormField {
  const { field } = spot;
  const value = controlValue(field, spot.value);
  if (isStoredKey(spot)) {
    const key = spot.value instanceof Date ? spot.value.toISOString() : ((spot.value ?? "") as Scalar);
    return { ...bareControl(spot, "hidden"), value: key };
  }
  if (kind === "boolean") return describeBoolean(spot);
  const required = isRequired(spot);
  if (kind === "choice")
    return { ...bareControl(spot, "select"), required, options: optionsOf(spot.access, [value]), value };

  const exempt = isExempt(spot);
  const type = typeOf(spot, kind, value, exempt);
  // A browser would fill in the password of whoever is at the keyboard, and it would be saved.
  const autofill = type === "password" && { autocomplete: "new-password" };
  const attributes = {
    ...(field.options.parse ? {} : exempt ? noConstraints(field) : constraintsOf(field)),
    ...autofill,
  };
  return { ...bareControl(spot, type), required, attributes, value };
}
