type Scalar = string | number | boolean | Date;

/** The keys under which a field is stored, from the record down. */
type StoredPath = readonly [string, ...string[]];

/** One condition of a list. On a field that is a list of scalars, `value` is of the item's type. */
export type ListCondition =
  | {
      readonly path: StoredPath;
      readonly op: "eq" | "ne" | "gt" | "gte" | "lt" | "lte";
      readonly value: Scalar;
    }
  | { readonly path: StoredPath; readonly op: "in"; readonly value: readonly Scalar[] };

/** What a request asks of a list. It names only fields that its actor may query. */
export interface ListQuery {
  /** A record must meet all of them. */
  readonly filter: readonly ListCondition[];
  readonly sort: readonly { readonly path: StoredPath; readonly direction: "asc" | "desc" }[];
  readonly limit: number;
  readonly offset: number;
}
