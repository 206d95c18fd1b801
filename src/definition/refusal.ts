/** Why a value was refused: an issue that has no path yet. It never holds the value. */
export class Refusal {
  constructor(
    readonly code: string,
    readonly message: string,
    readonly params?: Readonly<Record<string, unknown>>,
    /** Steps from the refused value down to the field that the issue is to be shown at. */
    readonly within?: readonly (string | number)[],
  ) {}
}

export function wrongType(message: string): Refusal {
  return new Refusal("type", message);
}

export function notAChoice(values: readonly unknown[], within?: readonly string[]): Refusal {
  return new Refusal("choice", `must be one of: ${values.join(", ")}`, { values: [...values] }, within);
}

export const REQUIRED = new Refusal("required", "is required");

/** One wording for closed and unknown fields, so that probing tells nothing. */
export const FORBIDDEN = new Refusal("forbidden", "is not allowed");

export const NOT_AN_OBJECT = wrongType("must be an object");
export const NOT_A_LIST = /* @__PURE__ */ wrongType("must be a list");

export function pastLimit(limit: "depth" | "items", max: number): Refusal {
  const message =
    limit === "depth" ? `must be nested at most ${max} levels deep` : `must hold at most ${max} items in all`;
  return new Refusal("limit", message, { limit, max });
}
