import type { Fields } from "../../../../src/adapter/index.js";
import type { Resolver } from "../../types.js";
import type { DescribedType } from "../description.js";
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
  const { position, blueprint, deniesWithError } = described;
  const [storedAs, kind] = [blueprint.storedAs, blueprint.kind.name];
  if (!["string", "number", "boolean"].includes(kind) || blueprint.get || blueprint.compute) return guarded;

  return (given, args, context, info) => {
    // Only a guarded parent can hold this type. `===` is quicker than `instanceof`, and than truthiness.
    const parent = given as GuardedParent | null | undefined;
    if (parent?.$type !== type || parent.$storedParts === undefined)
      return guarded(given, args, context, info);
    const access = parent.$storedParts[position]!;
    if (access.open !== true)
      return access.visible || deniesWithError ? guarded(given, args, context, info) : null;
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
