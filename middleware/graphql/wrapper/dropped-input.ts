// Finds the input that cannot arrive as it was meant, whoever sends it.
import { getNamedType, getNullableType, type GraphQLInputType, isListType } from "graphql";
import { type Field, type Report, toList } from "../../../src/adapter/index.js";
import { levelOf } from "../blueprints.js";
import { type AnyField, isCustomScalar } from "../results.js";
import {
  blueprintsAt,
  choosesVariant,
  defaultOf,
  type InputField,
  inputFieldsOf,
  isRearranged,
  variantNamed,
} from "./input-types.js";
import { holdsReserved } from "./reserved-defaults.js";
import { inputOf, type Rule } from "./rule.js";

/** The structure whose keys an input object fills: for a list, its items. */
function holderIn(blueprint: Field): Field {
  return blueprint.kind.name === "collection" ? holderIn(blueprint.parts[0]!) : levelOf(blueprint);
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

function identityOf({ holders, type }: Level): string {
  return `${getNamedType(type)!.name} ${holders
    .map(({ index }) => index)
    .sort((a, b) => a - b)
    .join()}`;
}

function reportReserved(name: string, report: Report): void {
  report(
    `the default of its input "${name}" holds a reserved value, so leaving it out is refused to others`,
    "Remove the default, or give it to the blueprint",
  );
}

export function checkDroppedInput(rule: Rule, field: AnyField, report: Report): void {
  const { root, name: model } = rule.definition;
  const passed = [...rule.named, ...rule.passInside.map((steps) => steps.join("."))];
  const seenInTrees = new Set<string>();

  /** A tree and its input type both lead in circles. Levels differ only until the names in `pass` have run out. */
  function isNew(level: Level): boolean {
    if (
      !level.holders.some(({ isInTree }) => isInTree) ||
      passed.some((each) => each.startsWith(level.prefix))
    )
      return true;
    const identity = identityOf(level);
    if (seenInTrees.has(identity)) return false;
    seenInTrees.add(identity);
    return true;
  }

  function checkField(level: Level, inputField: InputField): void {
    const { name, type, extensions } = inputField;
    const dotted = level.prefix + name;
    if (isPolyKey(level, name) || passed.includes(dotted)) return;
    const blueprints = blueprintsOf(level, name);
    // Several variants may lead to one level of a tree.
    const holders = [...new Set(blueprints.map(holderIn))];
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
    if (
      holders.length > 0 &&
      holders.every(({ kind }) => kind.name === "file") &&
      !isCustomScalar(getNamedType(type))
    )
      return report(
        `its input "${dotted}" is a file in ${model}, which a ${getNamedType(type).name} cannot carry`,
        "Make it a scalar such as Upload",
      );
    const initial = defaultOf(inputField);
    if (
      initial != null &&
      level.holders.some((holder) => holdsReserved(rule, holder, [inputField], { [name]: initial }))
    )
      reportReserved(dotted, report);
    // A `json` takes any field, and the other leaves fail a write or take nothing.
    if (fields.length === 0 || holders.some(({ parts }) => parts.length === 0)) return;
    const inner = { holders, type, prefix: `${dotted}.`, canPass: level.canPass && !isRearranged(type) };
    if (isNew(inner)) for (const each of fields) checkField(inner, each);
  }

  const input = inputOf(rule);
  const argument = field.args.find(({ name }) => name === input);
  const type = argument?.type;
  const initials = toList((argument && defaultOf(argument)) ?? []);
  if (initials.some((each) => holdsReserved(rule, root, inputFieldsOf(type), each)))
    reportReserved(argument!.name, report);
  if (rule.base === "update" && type && isListType(getNullableType(type)))
    report(`its input "${input}" is a list, but an update takes one patch`, "Make it one input object");
  const top = { holders: [root], type: undefined, prefix: input ? `${input}.` : "", canPass: true };
  for (const each of input === false ? field.args : inputFieldsOf(type)) checkField(top, each);
}
