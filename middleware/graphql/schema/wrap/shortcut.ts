import type { Fields } from "../../../../src/adapter/index.js";
import type { Resolver } from "../../types.js";
import type { DescribedField, DescribedType } from "../description.js";
import { FieldCall } from "./call.js";
import type { GuardedParent } from "./parent.js";
import { serveStored } from "./resolve.js";

/**
 * Most fields are stored scalars whose value is in its own form already. Those cost one look at the record, as
 * they do without a guard. `guarded` is the field's resolver for all else.
 */
export function withShortcut(type: DescribedType, name: string, guarded: Resolver): Resolver {
  const described = type.fields.get(name)!;
  if (!described.blueprint) return guarded;
  const { storedAs, kind, get, compute } = described.blueprint;
  if (!["string", "number", "boolean"].includes(kind.name) || get || compute) return guarded;
  return shortcut(type, described, described.position, storedAs, kind.name, guarded);
}

/** This runs for each field of each row. V8 is quicker with parameters than with constants, and with `===` than with truthiness. */
function shortcut(
  type: DescribedType,
  described: DescribedField,
  position: number,
  storedAs: string,
  kind: string,
  guarded: Resolver,
): Resolver {
  return (given, args, context, info) => {
    // Only a guarded parent can hold this type, and asking for that is much quicker than `instanceof`.
    const parent = given as GuardedParent | null | undefined;
    if (parent?.$type !== type || parent.$storedParts === undefined)
      return guarded(given, args, context, info);
    const access = parent.$storedParts[position]!;
    if (access.open !== true)
      return access.visible || described.deniesWithError ? guarded(given, args, context, info) : null;
    const value = (parent.$holder as Fields)[storedAs];
    const isReady =
      kind === "string"
        ? typeof value === "string"
        : kind === "number"
          ? Number.isFinite(value)
          : typeof value === "boolean";
    return isReady || value == null
      ? value
      : serveStored(new FieldCall(described, parent, args, context, info), value);
  };
}
