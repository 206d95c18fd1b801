type Scalar = string | number | boolean | Date;

/** The keys under which a field is stored, from the record down. */
type StoredPath = readonly [string, ...string[]];

/** The operators that a list takes only where its route or its store names them. */
export type ListOperator = "null" | "contains" | "startsWith";

/** `null` is whether the field has no value. The others ignore case, and take each character as itself. */
type NamedCondition<Operator> = Operator extends ListOperator
  ? {
      readonly path: StoredPath;
      readonly op: Operator;
      readonly value: Operator extends "null" ? boolean : string;
    }
  : never;

/** One condition of a list. On a field that is a list of scalars, `value` is of the item's type. */
export type ListCondition<Operator extends ListOperator = never> =
  | NamedCondition<Operator>
  | {
      readonly path: StoredPath;
      readonly op: "eq" | "ne" | "gt" | "gte" | "lt" | "lte";
      readonly value: Scalar;
    }
  | { readonly path: StoredPath; readonly op: "in"; readonly value: readonly Scalar[] };

/** What a request asks of a list. It names only fields that its actor may query. */
export interface ListQuery<Operator extends ListOperator = never> {
  /** A record must meet all of them. */
  readonly filter: readonly ListCondition<Operator>[];
  readonly sort: readonly { readonly path: StoredPath; readonly direction: "asc" | "desc" }[];
  readonly limit: number;
  readonly offset: number;
}
