// Arithmetic in decimals, for a number or for the plain text of a `decimal`.

/** A finite number, or plain decimal text. */
export type Numeric = number | string;

/**
 * Marks a built-in for numbers that also works on a `decimal`. It is for the compiler alone. The index keeps this
 * name, which users cannot import, out of their declarations.
 */
export type ForDecimals = [{ readonly "~decimal"?: true }][0];

/** A value as `digits × 10^exponent`, by its shortest spelling, so that 0.3 and "0.30" are exactly 3 tenths. */
export function exactOf(value: Numeric): { digits: bigint; exponent: number } {
  const [mantissa, power = 0] = (typeof value === "number" ? value.toExponential() : value).split("e");
  const [whole, fraction = ""] = mantissa!.split(".");
  let places = fraction.length;
  while (fraction[places - 1] === "0") places--;
  return { digits: BigInt(whole + fraction.slice(0, places)), exponent: Number(power) - places };
}

/** Two values as whole numbers of one unit. */
export function inOneUnit(left: Numeric, right: Numeric): [bigint, bigint] {
  const [a, b] = [exactOf(left), exactOf(right)];
  const scale = 10n ** BigInt(Math.abs(a.exponent - b.exponent));
  return a.exponent > b.exponent ? [a.digits * scale, b.digits] : [a.digits, b.digits * scale];
}

/** -1, 0 or 1, as `left` is below, at or above `right`. A number may be infinite. */
export function compareExactly(left: Numeric, right: Numeric): number {
  const isPlain = +left !== +right || (typeof left === "number" && typeof right === "number");
  if (isPlain) return +left < +right ? -1 : +left > +right ? 1 : 0;
  // Text too long for a number is still finite.
  if (right === Infinity || right === -Infinity) return -Math.sign(right);
  const [a, b] = inOneUnit(left, right);
  return a < b ? -1 : a > b ? 1 : 0;
}
