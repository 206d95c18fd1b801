// A database rounds a number to fit its column, and says nothing. A `decimal` is refused instead.
import {
  blueprintInside,
  decimalDigits,
  type Field,
  isPlainObject,
  isStoredAsDeclared,
  reachedFrom,
} from "../../src/adapter/index.js";

/** What a column keeps of a number. An empty one keeps all of it. */
export interface NumberRoom {
  /** After the point. */
  readonly places?: number | undefined;
  /** The size of the float that it is stored or read as. */
  readonly floatBytes?: 4 | 8 | undefined;
}

type Path = readonly string[];

/** The digits that every float of four bytes keeps. */
const SINGLE_DIGITS = 6;

function fits(text: string, { places = Infinity, floatBytes }: NumberRoom): boolean {
  const digits = decimalDigits.digitsOf(text);
  if (floatBytes === 4 && decimalDigits.significantIn(digits).length > SINGLE_DIGITS) return false;
  return digits.fraction.length <= places && (!floatBytes || decimalDigits.survivesFloat(text));
}

const withDecimals = new WeakMap<Field, boolean>();

function leadsToDecimal(field: Field): boolean {
  if (!withDecimals.has(field))
    withDecimals.set(
      field,
      reachedFrom(field).some(({ holds }) => holds === "decimal"),
    );
  return withDecimals.get(field)!;
}

/** The path of a decimal in `value` that its column would round, if there is one. */
export function roundedIn(
  field: Field | undefined,
  value: unknown,
  roomAt: (path: Path) => NumberRoom,
  path: Path = [],
): Path | undefined {
  if (!field || !isStoredAsDeclared(field) || !leadsToDecimal(field)) return undefined;
  if (field.holds === "decimal") {
    const text = decimalDigits.shortestDecimalOf(value);
    return text === undefined || fits(text, roomAt(path)) ? undefined : path;
  }
  if (!Array.isArray(value) && !isPlainObject(value)) return undefined;
  for (const [key, part] of Object.entries(value)) {
    const inside = field.kind.partsAre === "item" ? field.parts[0] : blueprintInside(field, key);
    const rounded = roundedIn(inside, part, roomAt, [...path, key]);
    if (rounded) return rounded;
  }
  return undefined;
}
