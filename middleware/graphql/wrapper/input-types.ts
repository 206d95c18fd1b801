// Follows input types and blueprints side by side.
import {
  coerceInputValue,
  getNamedType,
  getNullableType,
  type GraphQLArgument,
  type GraphQLInputField,
  GraphQLInputObjectType,
  type GraphQLInputType,
  isInputObjectType,
  isListType,
} from "graphql";
import { type Field, type Fields, sameData } from "../../../src/adapter/index.js";
import { isNameOf } from "../spelling.js";

export type InputField = GraphQLInputField | GraphQLArgument;

/** The fields of an input object type, or of the items of a list of them. None for a scalar. */
export function inputFieldsOf(type: GraphQLInputType | undefined): readonly InputField[] {
  const named = getNamedType(type);
  return isInputObjectType(named) ? Object.values(named.getFields()) : [];
}

function isOneOf(type: GraphQLInputType): boolean {
  const named = getNamedType(type);
  return isInputObjectType(named) && named.isOneOf;
}

/** Whether the parts of a value need not be where they were sent, so that nothing can be put back among them. */
export function isRearranged(type: GraphQLInputType): boolean {
  return isListType(getNullableType(type)) || isOneOf(type);
}

/** The variant of a poly that a field of a `@oneOf` input is named after. */
export function variantNamed({ parts }: Field, name: string): Field | undefined {
  return parts.find((each) => each.name === name) ?? parts.find((each) => isNameOf(each, name));
}

/** Whether an input type has a field for each variant, of which the client sends one. */
export function choosesVariant(blueprint: Field, type: GraphQLInputType): boolean {
  return (
    blueprint.kind.name === "poly" &&
    isOneOf(type) &&
    inputFieldsOf(type).some(({ name }) => variantNamed(blueprint, name))
  );
}

/** The blueprints that may take a key of a structure's input. A poly has one in each variant with that key. */
export function blueprintsAt(holder: Field, key: string): Field[] {
  if (holder.kind.name === "dictionary") return [...holder.parts];
  const containers = holder.kind.name === "poly" ? holder.parts : [holder];
  return containers.flatMap(({ inputs }) => inputs.get(key) ?? []);
}

const defaults = /* @__PURE__ */ new WeakMap<InputField, unknown>();

/** What graphql gives a field that the client leaves out. Each version keeps that in its own way, so it is asked. */
export function defaultOf(field: InputField): unknown {
  if (!defaults.has(field)) {
    const { type, defaultValue, default: since17 } = field as InputField & { default?: unknown };
    const it = { type, defaultValue, default: since17 };
    const holder = new GraphQLInputObjectType({ name: "Holder", fields: { it } });
    const hasDefault = defaultValue !== undefined || since17 !== undefined;
    defaults.set(field, hasDefault ? (coerceInputValue({}, holder) as Fields).it : undefined);
  }
  return defaults.get(field);
}

export function holdsItsDefault(field: InputField, value: unknown): boolean {
  return sameData(value, defaultOf(field));
}
