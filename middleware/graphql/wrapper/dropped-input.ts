// Finds the input that cannot arrive as it was meant, whoever sends it.
import { getNullableType, type GraphQLInputType, isListType } from "graphql";
import type { Field, Report } from "../../../src/adapter/index.js";
import type { AnyField } from "../results.js";
import {
  blueprintsAt,
  choosesVariant,
  type InputField,
  inputFieldsOf,
  isRearranged,
  variantNamed,
} from "./input-types.js";
import { inputOf, type Rule } from "./rule.js";

/** The structure whose keys an input object fills: for a list, its items. */
function holderIn(blueprint: Field): Field {
  return blueprint.kind.name === "collection" ? holderIn(blueprint.parts[0]!) : blueprint;
}

/** An input object on the way down, with the structures that may take its fields. */
interface Level {
  readonly holders: readonly Field[];
  readonly type: GraphQLInputType | undefined;
  /** Its dotted name, with a dot at the end. */
  readonly prefix: string;
  /** Whether `pass` can name its fields. */
  readonly canPass: boolean;
}

function blueprintsOf({ holders, type }: Level, name: string): Field[] {
  return holders.flatMap((holder) =>
    type && choosesVariant(holder, type) ? (variantNamed(holder, name) ?? []) : blueprintsAt(holder, name),
  );
}

function isPolyKey({ holders }: Level, name: string): boolean {
  return holders.some(
    (holder) => (holder.position === "variant" ? holder.parent! : holder).options.key === name,
  );
}

export function checkDroppedInput(rule: Rule, field: AnyField, report: Report): void {
  const { root, name: model } = rule.definition;
  const passed = [...rule.named, ...rule.passInside.map((steps) => steps.join("."))];

  function checkField(level: Level, { name, type, extensions }: InputField): void {
    const dotted = level.prefix + name;
    if (isPolyKey(level, name) || passed.includes(dotted)) return;
    const blueprints = blueprintsOf(level, name);
    const holders = blueprints.map(holderIn);
    const fields = inputFieldsOf(type);
    const orPass = level.canPass ? `name "${dotted}" in pass` : "remove it";
    if (holders.length === 0 && !(fields.length > 0 && passed.some((each) => each.startsWith(`${dotted}.`))))
      return report(
        `its input "${dotted}" has no blueprint in ${model}, so it never reaches the resolver`,
        `Add a blueprint, or ${orPass}`,
      );
    if (blueprints.length > 0 && blueprints.every(({ compute }) => compute))
      return report(
        `its input "${dotted}" is computed in ${model}, so it never reaches the resolver`,
        "Remove it",
      );
    // Pothos decodes it after the collide, so validators and `only` would judge other text than is stored.
    if (extensions?.isRelayGlobalID)
      return report(
        `its input "${dotted}" is a global id, which its blueprint would judge undecoded`,
        `Make it an ID that a sanitizer decodes, or ${orPass}`,
      );
    // A `json` takes any field, and the other leaves fail a write or take nothing.
    if (holders.some(({ parts }) => parts.length === 0)) return;
    const inner = { holders, type, prefix: `${dotted}.`, canPass: level.canPass && !isRearranged(type) };
    for (const each of fields) checkField(inner, each);
  }

  const input = inputOf(rule);
  const type = field.args.find(({ name }) => name === input)?.type;
  if (rule.base === "update" && type && isListType(getNullableType(type)))
    report(`its input "${input}" is a list, but an update takes one patch`, "Make it one input object");
  const top = { holders: [root], type: undefined, prefix: input ? `${input}.` : "", canPass: true };
  for (const each of input === false ? field.args : inputFieldsOf(type)) checkField(top, each);
}
