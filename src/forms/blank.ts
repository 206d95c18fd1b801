import type { Interaction } from "../api/interaction-types.js";
import { plainCopy } from "../rows/contents.js";
import { tagOf } from "../structures/variants.js";
import { type Fields, isNothing, ownValue } from "../support/values.js";
import {
  entryKeysOf,
  entrySpot,
  fieldSpots,
  isEmptyLevel,
  itemsOf,
  itemSpot,
  keyOf,
  rootSpot,
  type Spot,
  startingVariantOf,
  variantSpot,
} from "./spot.js";
import { subjectOf } from "./subject.js";

function startingItems(list: Spot): unknown[] {
  const key = keyOf(list.field);
  return itemsOf(list).map((item, index) =>
    // A stored item that lacks its key is only recognised if it comes back whole.
    key !== undefined && list.isRead && isNothing(ownValue(item, key))
      ? plainCopy(item)
      : startingValue(itemSpot(list, index, item)),
  );
}

function startingVariant(poly: Spot): unknown {
  const key = keyOf(poly.field)!;
  const variant = startingVariantOf(poly);
  if (!variant) return poly.field.required ? { [key]: "" } : "";
  const spot = variantSpot(poly, variant);
  return variant.field.kind.name === "ref"
    ? plainCopy(poly.value)
    : { [key]: tagOf(variant.field), ...(startingValue(spot) as Fields) };
}

/** A container that holds only empty levels would start as `{}`, which asks for a new one. */
function leadsToEmptyLevels(spot: Spot): boolean {
  const { field, value } = spot;
  if (isEmptyLevel(spot)) return true;
  const isWay = field.isInTree && field.kind.partsAre === "field" && value === undefined;
  return isWay && fieldSpots(spot).every(leadsToEmptyLevels);
}

export function startingValue(spot: Spot): unknown {
  const { field, value, isUnseen } = spot;
  if (value === null) return null;
  switch (field.kind.partsAre) {
    case "field":
      return Object.fromEntries(
        fieldSpots(spot)
          .filter((part) => !leadsToEmptyLevels(part))
          .map((part) => [part.field.name, startingValue(part)]),
      );
    case "item":
      return startingItems(spot);
    case "entry":
      return Object.fromEntries(entryKeysOf(spot).map((key) => [key, startingValue(entrySpot(spot, key))]));
    case "variant":
      return startingVariant(spot);
    default:
      // `false` would be saved over a value that the actor does not see. Blank text leaves it alone.
      return plainCopy(value) ?? (field.holds === "boolean" && !isUnseen ? false : "");
  }
}

/**
 * The starting values of a form, for the fields that the actor may write: what it reads, else the plain
 * default, else `""`, `false` or `[]`. Any empty scalar may be `""`, whatever its type says.
 *
 * @example useForm({ defaultValues: blank(editing), resolver: standardSchemaResolver(editing) })
 */
export function blank<Input>(interaction: Interaction<unknown, Input, false>): Input {
  return startingValue(rootSpot(subjectOf("blank", interaction))) as Input;
}
