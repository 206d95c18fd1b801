// A tree is laid out as several sets of fields, which mostly print alike. One type then serves them all.
import type { Field } from "../../../src/adapter/index.js";

/** Gives the name that is printed for a type. */
export type Rename = (name: string) => string;

export interface Written {
  /** The field that it is for, if it is not shared. */
  readonly owner: Field | undefined;
  /** Such as "type" or "CreateInput". One field has at most one type of each. */
  readonly role: string;
  readonly print: (rename: Rename) => string;
}

function topOf(field: Field): Field {
  return field.parent!.isInTree ? topOf(field.parent!) : field;
}

function variantNameOf({ position, name }: Field): string | undefined {
  return position === "variant" ? name : undefined;
}

/** Two variants may have one blueprint, and still need a member of the union each. */
function mayBeTwins({ role, owner: one }: Written, { role: otherRole, owner: other }: Written): boolean {
  return (
    role === otherRole &&
    one!.blueprint === other!.blueprint &&
    variantNameOf(one!) === variantNameOf(other!) &&
    topOf(one!) === topOf(other!)
  );
}

/** Gives each type of a tree the shortest name among those that no client could tell from it. */
export function mergeTwins(types: ReadonlyMap<string, Written>): Rename {
  const inTrees = [...types]
    .filter(([, { owner }]) => owner?.isInTree)
    .sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1));
  const renameBy = (areTwins: (one: [string, Written], other: [string, Written]) => boolean): Rename => {
    const names = new Map(
      inTrees.map((type) => [type[0], inTrees.find((other) => areTwins(type, other))![0]]),
    );
    return (name) => names.get(name) ?? name;
  };
  const unions = new Map(
    inTrees.flatMap(([name, { role, owner }]) => (role === "union" ? [[owner, name]] : [])),
  );

  /** Twins stay so while they print alike, which in turn depends on the twins among the types that they name. */
  function settle(rename: Rename): Rename {
    // A member is named after its union, which is how `guard.schema` finds its variant.
    const texts = new Map(
      inTrees.map(([name, { owner, print }]) => [
        name,
        print(rename) + rename(unions.get(owner!.parent) ?? ""),
      ]),
    );
    const next = renameBy(([one], [other]) => texts.get(one) === texts.get(other));
    return inTrees.every(([name]) => next(name) === rename(name)) ? rename : settle(next);
  }
  return settle(renameBy(([, one], [, other]) => mayBeTwins(one, other)));
}
