import { type Fields, valueBehind } from "../../../../src/adapter/index.js";
import type { Resolver } from "../../types.js";
import type { DescribedType } from "../description.js";
import { FieldCall } from "./call.js";
import type { GuardedParent } from "./parent.js";
import { serveStored } from "./resolve.js";

function shortcutIn(type: DescribedType, name: string, guarded: Resolver): Resolver {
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
    const holder = parent.$holder as Fields;
    const property = holder[storedAs];
    const isReady =
      kind === "string"
        ? typeof property === "string"
        : kind === "number"
          ? Number.isFinite(property)
          : typeof property === "boolean";
    if (isReady || property === null) return property;
    const value = valueBehind(holder, storedAs, property);
    return value == null ? value : serveStored(new FieldCall(described, parent, args, context, info), value);
  };
}

/**
 * Most fields are stored scalars whose value is in its own form already. Those cost one look at the record, as
 * they do without a guard. `guarded` is the field's resolver for all else. `shown` is all that its type shows,
 * such as each level of a tree.
 */
export function withShortcut(shown: readonly DescribedType[], name: string, guarded: Resolver): Resolver {
  const shortcuts = new Map(shown.map((type) => [type, shortcutIn(type, name, guarded)]));
  const [first = guarded] = shortcuts.values();
  if (new Set(shortcuts.values()).size <= 1) return first;
  return (given, args, context, info) =>
    (shortcuts.get((given as GuardedParent | null | undefined)?.$type as DescribedType) ?? guarded)(
      given,
      args,
      context,
      info,
    );
}
