// A form has controls for parts that do not exist. Left alone, they must not bring those parts into being.
import { isEcho } from "../../collide/write/echo.js";
import { type Fields, isBlank, isNothing, isPlainObject } from "../../support/values.js";
import { startingValue } from "../blank.js";
import { fieldSpots, hasStored, type Spot } from "../spot.js";

function isEmpty(value: unknown, falseIsEmpty: boolean): boolean {
  if (isPlainObject(value)) return Object.values(value).every((part) => isEmpty(part, falseIsEmpty));
  return isNothing(value) || (falseIsEmpty && value === false);
}

/** It is a part of something that is stored, if only of an item in a list that is replaced whole. */
function isInStored({ patches, parent, field }: Spot): boolean {
  return patches || (field.position === "field" && hasStored(parent!));
}

/** On an update, an empty control where nothing was read is no wish to clear the field, unless someone has used it. */
export function isIdle(spot: Spot, entered: unknown): boolean {
  return isInStored(spot) && spot.value == null && isEmpty(entered, true);
}

/** Whether an object that is not there yet stays absent, so that its fields are not required. */
export function isUnused(spot: Spot, entered: Fields, isEdited: boolean): boolean {
  const { field, patches } = spot;
  if (!spot.parent || spot.value != null || field.position === "variant") return false;
  if (field.required && !patches && field.position === "field") return false;
  if (isEmpty(entered, false)) return true;
  if (!isEcho(field, entered, startingValue({ ...spot, value: undefined }))) return false;
  // From here on it holds nothing but its defaults and unticked boxes.
  if (isInStored(spot)) return !isEdited;
  const isIncomplete = fieldSpots(spot).some(
    ({ field: part, value }) => part.required && value === undefined && isBlank(entered[part.name]),
  );
  return isIncomplete || (field.position === "item" && isEmpty(entered, true));
}
