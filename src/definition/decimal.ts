/** A number as `digits × 10^exponent`, by its shortest decimal spelling, so that 0.3 is exactly 3 tenths. */
export function decimalOf(value: number): { digits: bigint; exponent: number } {
  const [mantissa, power] = value.toExponential().split("e") as [string, string];
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}
