/** Compared by its exact text, in which `true` is 1. A `Date` is a moment. */
type WhereValue = string | number | boolean | Date;

/** A test of what is stored at one path. */
export type WhereTest = {
  /** Stored keys, from the row down; inside `some` and `every`, from the item down. */
  readonly path: readonly string[];
  /** The name of the relation that it comes from. */
  readonly relation: string;
} & (
  | { readonly op: "null" | "notNull" | "missing" }
  | {
      readonly op: "in" | "notIn" | "has" | "lacks";
      readonly values: readonly WhereValue[];
      /** Set by `ownedBy`: only text and numbers pass, and no blank text. */
      readonly idsOnly?: true;
    }
  | {
      readonly op: "gt" | "gte" | "lt" | "lte";
      /** Text is a decimal with more digits than a number holds. */
      readonly value: number | string | Date;
    }
  | { readonly op: "some" | "every"; readonly where: Where }
);

/** Which rows an actor may have, as plain data. There is no "not", so a test that cannot be told must fail. */
export type Where =
  boolean | WhereTest | { readonly all: readonly Where[] } | { readonly any: readonly Where[] };
