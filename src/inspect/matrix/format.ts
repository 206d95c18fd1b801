// The stored format. Files of every version that was ever released must still open, so a change to what a
// key means, or a new key, takes a new version and a way to read the old ones.

export const FORMAT = "fieldgate-access";
export const VERSION = 1;

/**
 * Who may do something, as text: `anyone`, or roles and relations joined by `and`, `or`, `not` and
 * parentheses, such as `(admin or self) and not intern`. Where it is left out, nobody may.
 */
type Who = string;

/** Who can do what to each field of some models. It is plain JSON, in a stable order. */
export interface AccessMatrix {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly models: Readonly<Record<string, ModelAccess>>;
}

/** One model of an access matrix. */
export interface ModelAccess {
  readonly roles: readonly string[];
  /** Each relation as it was declared, such as `ownedBy("id")`, or else `custom`. */
  readonly relations: Readonly<Record<string, string>>;
  /** The custom scopes, each with its base. */
  readonly scopes: Readonly<Record<string, string>>;
  readonly record: RecordAccess;
  /** By dotted path, with `*` for an item or an entry, and with the name of a poly's variant. */
  readonly fields: Readonly<Record<string, FieldAccess>>;
}

/** Who can do what to a record as a whole. */
export interface RecordAccess {
  /** For them the record exists. */
  readonly read?: Who;
  /** Relations are those of the record about to be stored. */
  readonly create?: Who;
  readonly update?: Who;
  /** What an update must also meet, by the relations of the record about to be stored. Left out if nothing. */
  readonly store?: Who;
  readonly delete?: Who;
}

/** Who can do what to one field. */
export interface FieldAccess {
  readonly tags?: readonly string[];
  /** For a ref: the model, by its key in the matrix, that judges what is inside. */
  readonly ref?: string;
  /** They read it unmasked. */
  readonly read?: Who;
  /** By masker: who reads it through that masker, unless `read` holds. */
  readonly masked?: Readonly<Record<string, Who>>;
  readonly create?: Who;
  readonly update?: Who;
  /** Besides those of `update`: who may set it in an item or a structure that an update adds. */
  readonly setWhenNew?: Who;
  /** For a structure: an update may bring it into being. */
  readonly add?: Who;
  /** For a collection: an update may replace it whole. */
  readonly replace?: Who;
  /** For a structure: an update may remove it, or its items or entries, or change its variant. */
  readonly remove?: Who;
}

export const RECORD_ACTIONS = ["read", "create", "update", "store", "delete"] as const;
export const FIELD_ACTIONS = ["read", "create", "update", "setWhenNew", "add", "replace", "remove"] as const;

export type Action = (typeof RECORD_ACTIONS)[number] | (typeof FIELD_ACTIONS)[number];

/** By code unit, so that the order is the same in every locale. */
export function byKey(a: readonly [string, unknown], b: readonly [string, unknown]): number {
  return a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0;
}
