import type { Interaction } from "../api/interaction-types.js";
import { isScalar } from "../definition/field.js";
import { type PathArgument, segmentsOf } from "../support/path.js";
import { constraintsOf } from "./constraints.js";
import { controlValue } from "./control-value.js";
import { bareControl, describeControl, isRequired, optionsOf } from "./describe-control.js";
import type { FormField } from "./form-field.js";
import { nameOf } from "./names.js";
import {
  entryKeysOf,
  entrySpot,
  fieldSpots,
  hasStored,
  isEmptyLevel,
  isWritable,
  itemsOf,
  itemSpot,
  keyOf,
  mayAdd,
  rootSpot,
  type Spot,
  startingVariantOf,
  variantSpot,
} from "./spot.js";
import { subjectOf } from "./subject.js";

/** The steps that are left to the part that was asked for. With none, all is described. */
type Wanted = readonly string[];

/**
 * The hidden control that heads a list or a dictionary, so that a form whose rows were all taken out
 * still says so. With no rows to begin with it is disabled: it must not empty what the actor cannot see.
 */
function head(spot: Spot, rows: number, suffix = ""): FormField {
  const control = bareControl(spot, "hidden");
  const removable = !spot.patches || !hasStored(spot) || spot.access.removes;
  return {
    ...control,
    name: control.name + suffix,
    attributes: rows > 0 ? {} : { disabled: true },
    removable,
  };
}

function describeChoices(list: Spot): FormField {
  const item = list.field.parts[0]!;
  const value = itemsOf(list).map((each) => controlValue(item, each));
  return {
    ...bareControl(list, "select"),
    attributes: { multiple: true },
    options: optionsOf(list.access.parts[0]!, value),
    value,
  };
}

function describeList(list: Spot, [step, ...rest]: Wanted): FormField[] {
  const access = list.access.parts[0]!;
  const { field: item } = access;
  const items = itemsOf(list);
  const row = (index: number): FormField[] =>
    index < items.length || mayAdd(list, access) ? describe(itemSpot(list, index, items[index]), rest) : [];
  if (step !== undefined) return /^\d+$/.test(step) ? row(Number(step)) : [];
  if (item.kind.name === "choice") return [describeChoices(list)];
  if (item.kind.name === "file") {
    const attributes = { ...constraintsOf(item), multiple: true } as const;
    return [{ ...bareControl(list, "file"), required: isRequired(list), attributes }];
  }

  // A spare row is offered where leaving it empty adds nothing.
  const hasSpare = isScalar(item) && item.holds !== "boolean" && item.options.allowBlank !== true;
  const rows = Array.from({ length: items.length + (hasSpare ? 1 : 0) }, (_, index) => row(index));
  // Blank text is the empty list only where the items are scalars. Elsewhere, a blank item is dropped.
  return [head(list, items.length, isScalar(item) ? "" : "[]"), ...rows.flat()];
}

export function describeEntry(dictionary: Spot, key: string, wanted: Wanted = []): FormField[] {
  const entry = entrySpot(dictionary, key);
  return key !== "__proto__" && isWritable(entry) ? describe(entry, wanted) : [];
}

function describeDictionary(dictionary: Spot, [step, ...rest]: Wanted): FormField[] {
  if (step !== undefined) return describeEntry(dictionary, step, rest);
  const rows = entryKeysOf(dictionary).flatMap((key) => describeEntry(dictionary, key));
  return [head(dictionary, rows.length), ...rows];
}

/** Ties a control to the select that chooses its variant. Only the chosen variant's controls are enabled. */
function inVariant(control: FormField, chooser: FormField, variant: string): FormField {
  const { attributes } = control;
  const isIdleHead = attributes.disabled && control.removable !== undefined && !attributes["data-variant"];
  if (isIdleHead) return control;
  const tie = { "data-variant-of": chooser.name, "data-variant": variant };
  // In a poly within a poly, the inner tie stays.
  return {
    ...control,
    attributes: { ...tie, ...attributes, ...(chooser.value !== variant && { disabled: true }) },
  };
}

function describePoly(poly: Spot, wanted: Wanted): FormField[] {
  const key = keyOf(poly.field)!;
  const current = startingVariantOf(poly);
  const variants = poly.access.parts.filter((each) => each === current || mayAdd(poly, each));
  const chooser: FormField = {
    ...bareControl(poly, "select"),
    name: nameOf([...poly.path, key]),
    required: isRequired(poly),
    options: variants.map(({ field }) => ({ value: field.name, label: field.options.label ?? field.name })),
    value: current?.field.name ?? "",
  };
  const controls = variants
    .filter(({ field }) => field.kind.name !== "ref")
    .filter((access) => wanted.length > 0 || !isEmptyLevel(variantSpot(poly, access)))
    .flatMap((access) =>
      describe(variantSpot(poly, access), wanted).map((each) => inVariant(each, chooser, access.field.name)),
    );
  return variants.length > 0 && (wanted[0] ?? key) === key ? [chooser, ...controls] : controls;
}

function describe(spot: Spot, wanted: Wanted): FormField[] {
  const { kind } = spot.field;
  switch (kind.name) {
    case "container":
      return fieldSpots(spot)
        .filter((part) => (wanted.length > 0 ? wanted[0] === part.field.name : !isEmptyLevel(part)))
        .flatMap((part) => describe(part, wanted.slice(1)));
    case "collection":
      return describeList(spot, wanted);
    case "dictionary":
      return describeDictionary(spot, wanted);
    case "poly":
      return describePoly(spot, wanted);
    case "ref":
      return [];
    default:
      return wanted.length === 0 ? [describeControl(spot, kind.name)] : [];
  }
}

/**
 * The controls for what the actor may write, in blueprint order. With `path`, only those at or under it;
 * an index or a dictionary key that is not there yet gives the controls of a new row.
 *
 * @example
 * describeForm(editing);            // [{ name: "name", label: "Name", type: "text", required: true, … }, …]
 * describeForm(editing, "links.2"); // [{ name: "links.2.url", type: "url", value: "", … }]
 */
export function describeForm(
  interaction: Interaction<unknown, unknown, false>,
  path: PathArgument = [],
): FormField[] {
  return describe(rootSpot(subjectOf("describeForm", interaction)), segmentsOf(path));
}
