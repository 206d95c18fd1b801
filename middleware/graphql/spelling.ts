/** A name without its case and its separators, so that `creditCard` is `CREDIT_CARD`. */
export function letters(name: string): string {
  return name.replace(/[^a-z\d]/gi, "").toLowerCase();
}
