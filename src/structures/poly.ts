import { follow } from "../collide/can.js";
import { present, refuse } from "../collide/read/value.js";
import { isEcho } from "../collide/write/echo.js";
import { changesIn } from "../collide/write/report.js";
import { defineBlueprint, recipeOf } from "../definition/blueprint.js";
import type {
  Blueprint,
  BlueprintOptions,
  Blueprints,
  KnownOptions,
  Made,
} from "../definition/blueprint-types.js";
import type { Report } from "../definition/definition-error.js";
import type { Field } from "../definition/field.js";
import type { Hook } from "../definition/hook.js";
import { NOT_AN_OBJECT, Refusal, wrongType } from "../definition/refusal.js";
import { isFile } from "../definition/upload.js";
import type { Shaped } from "../definition/value-types.js";
import { checkKeyName } from "../model/check-names.js";
import { entriesOf, plainCopy } from "../rows/contents.js";
import { after } from "../support/eventually.js";
import { pathOf } from "../support/path.js";
import { type Fields, isNothing, isPlainObject, isRecord, ownValue, wireValueOf } from "../support/values.js";
import { acceptVariant } from "./accept-variant.js";
import { plainStored, structureKind } from "./structure.js";
import { isNamedBy, tagIn, tagKeyOf, tagOf, untagged, variantIn, variantOf } from "./variants.js";

const UNKNOWN_VARIANT = wrongType("must be one of its declared variants");

/** `value` with the key in front. It is set again afterwards, since a ref's model may have a field of that name. */
function tagged(variant: Field, value: unknown): Fields {
  const tag = { [tagKeyOf(variant.parent!)]: tagOf(variant) };
  return Object.assign({ ...tag }, value, tag);
}

function checkKeyAs({ options: { keyAs }, parts }: Field, report: Report): void {
  if (keyAs !== undefined && keyAs !== "number" && keyAs !== "boolean")
    return report("keyAs is not valid", 'Make it "number" or "boolean"');
  for (const variant of parts) {
    const tag = tagOf(variant);
    if (String(tag) !== variant.name || (keyAs === "number" && !Number.isFinite(tag)))
      report(`variant "${variant.name}" is not named by a ${keyAs}`, "Rename it, or remove keyAs");
  }
}

const polyKind = /* @__PURE__ */ structureKind({
  name: "poly",
  holds: "object",
  options: ["key", "keyAs"],
  partsAre: "variant",

  prepare(field, report) {
    const { parts } = field;
    const { key } = field.options;
    if (typeof key !== "string" || key === "")
      return report("its key is not a name", 'Give one first, such as "kind"');
    checkKeyName(key, report);
    checkKeyAs(field, report);
    if (parts.length === 0) report("it has no variants", "Add some, such as { card: container({ … }) }");
    for (const { name, kind, parts: fields, inputs } of parts) {
      if (kind.name !== "container" && kind.name !== "ref")
        report(`variant "${name}" is a ${kind.name}`, "Use a container or a ref");
      if (inputs.has(key) || fields.some(({ storedAs }) => storedAs === key)) {
        report(
          `variant "${name}" has a field of its own at the key "${key}"`,
          "Remove it: the poly reads and writes the key",
        );
      }
    }
  },

  convert(given, { parts }, source) {
    const value = source === "sent" ? given : entriesOf(given);
    if (isRecord(value) && !isFile(value)) return value;
    // Where every variant is a ref, this may be the id of one that was not loaded.
    const isLink = source !== "sent" && parts.every(({ kind }) => kind.name === "ref");
    return isLink && parts[0]
      ? parts[0].kind.convert(value, parts[0], source, undefined as never, 0)
      : NOT_AN_OBJECT;
  },

  read(run, access, stored: Fields, parent, key) {
    const variant = variantOf(access, tagIn(access.field, stored));
    if (!variant) return refuse(run, UNKNOWN_VARIANT);
    if (!variant.visible) return undefined;
    return after(present(run, variant, stored, parent, key), (value) =>
      value === undefined || value instanceof Refusal ? value : tagged(variant.field, value),
    );
  },

  partsOf(field, value) {
    const variant = variantIn(field, value);
    return variant?.kind.partsOf?.(variant, value) ?? [];
  },

  follow(access, steps, stored, followed) {
    const isPolyKey = steps.length === 1 && steps[0] === tagKeyOf(access.field);
    return isPolyKey
      ? [{ access, rest: [], stored, isPolyKey }]
      : access.parts.flatMap((part) => follow(part, steps, stored, followed));
  },

  isEcho(field, sent: Fields, seen, whole, known) {
    const variant = variantIn(field, seen);
    const tag = wireValueOf(ownValue(sent, tagKeyOf(field)));
    if (!variant) return Object.values(sent).every(isNothing) && Object.keys(sent).length > 0;
    return (
      (isNamedBy(variant, tag) || (isNothing(tag) && !whole)) &&
      isEcho(variant, untagged(field, sent), seen, whole, known)
    );
  },

  accept: acceptVariant,

  copy(field, stored) {
    const variant = variantIn(field, stored);
    const copy = variant ? plainStored(variant, stored) : plainCopy(stored);
    return variant && isPlainObject(copy) && variant.kind.name !== "ref"
      ? { [tagKeyOf(field)]: tagOf(variant), ...copy }
      : copy;
  },

  changedLeaves(run, slot) {
    const { field, parts = [] } = slot.parts![0]!;
    const key = slot.merges
      ? []
      : [{ path: pathOf(slot, tagKeyOf(slot.field)), before: undefined, after: tagOf(field) }];
    return [...key, ...parts.flatMap((part) => changesIn(run, part))];
  },

  // A merge has the stored key among its values, and that stays as it is.
  join: (_run, { field, parts }, values) => ({
    [tagKeyOf(field)]: tagOf(parts![0]!.field),
    ...(values.get(parts![0]!) as Fields),
  }),
});

/** Other libraries have each variant declare the key. Here the poly owns it, so a bare declaration is dropped. */
function withoutKey(key: string, variant: Blueprint): Blueprint {
  const recipe = recipeOf(variant);
  const declared = recipe?.kind.name === "container" ? recipeOf(recipe.parts[key]) : undefined;
  if (
    !recipe ||
    !declared ||
    !Object.keys(declared.options).every((name) => name === "values" || name === "required")
  )
    return variant;
  const { [key]: _, ...parts } = recipe.parts;
  return defineBlueprint(recipe.kind, recipe.options, parts, recipe.tree);
}

type PolyShape<Key, Variants, KeyAs> = [KeyAs] extends [never]
  ? { key: Key; variants: Variants }
  : { key: Key; variants: Variants; keyAs: KeyAs };

/**
 * One of several shapes, told apart by the value at `key`.
 *
 * @example payment: poly("kind", { card: container({ last4: string() }), bank: container({ iban: string() }) })
 */
export function poly<
  const Key extends string,
  Variants extends Blueprints,
  Given extends KnownOptions<Given, "keyAs"> = {},
  Stored = Shaped<{ key: Key; variants: Variants }, "created">,
  Holder = Hook["record"],
  KeyAs extends "number" | "boolean" = never,
>(
  key: Key,
  variants: Variants,
  options?: Given &
    BlueprintOptions<
      NoInfer<Shaped<PolyShape<Key, Variants, KeyAs>, "accepted">>,
      Stored,
      Holder,
      NoInfer<Shaped<PolyShape<Key, Variants, KeyAs>, "patch">>
    > & {
      /** The key holds a number or a boolean, and not the variant's name as text. */
      readonly keyAs?: KeyAs;
    },
): Made<PolyShape<Key, Variants, KeyAs>, Given, Stored, Variants[keyof Variants]> {
  const parts = Object.entries({ ...variants }).map(([name, variant]) => [name, withoutKey(key, variant)]);
  return defineBlueprint(polyKind, { ...options, key }, Object.fromEntries(parts));
}
