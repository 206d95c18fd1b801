import type { Field } from "../../src/adapter/index.js";

/** A name without its case and its separators, so that `creditCard` is `CREDIT_CARD`. */
export function letters(name: string): string {
  return name.replace(/[^a-z\d]/gi, "").toLowerCase();
}

/** A part's name, as far as a GraphQL name can hold it. The variants `-1.5` and `15` must not come out alike. */
export function spelledOut({ name, position, parent }: Field): string {
  const isNumber = position === "variant" && parent!.options.keyAs === "number";
  return isNumber ? name.replaceAll("-", "Minus").replace(".", "Point") : name;
}

/** Whether a name stands for a variant. A GraphQL name cannot start with a digit, so `v2` stands for `2`. */
export function isNameOf(variant: Field, name: string, prefix = ""): boolean {
  const own = letters(spelledOut(variant));
  const takesV = /^\d/.test(own) && !variant.parent!.parts.some((other) => letters(other.name) === `v${own}`);
  const spellings = takesV ? [own, `v${own}`] : [own];
  return spellings.some((each) => letters(prefix) + each === letters(name));
}
