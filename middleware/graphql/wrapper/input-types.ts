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
import { type Field, type Fields, isRecord, sameData } from "../../../src/adapter/index.js";
import type { Path } from "../../../src/index.js";
import { letters } from "../spelling.js";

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
  return (
    parts.find((each) => each.name === name) ?? parts.find((each) => letters(each.name) === letters(name))
  );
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
function defaultOf(field: InputField): unknown {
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

/** Input as its model takes it. */
interface ModelInput {
  readonly data: unknown;
  /** Whether the value at a path, or one around it, is only what the schema gives a client that sends none. */
  readonly holdsDefault: (path: Path) => boolean;
}

/** Turns each `@oneOf` choice into the value of its poly, and notes which values are the schema's defaults. */
export function toModelInput(root: Field, rootFields: readonly InputField[], sent: unknown): ModelInput {
  const defaulted = new Set<string>();

  function objectFor(holder: Field, fields: readonly InputField[], given: unknown, path: Path): unknown {
    if (!isRecord(given) || fields.length === 0) return given;
    const variant =
      holder.kind.name === "poly" && variantNamed(holder, String(given[holder.options.key as string]));
    const object = { ...given };
    for (const field of fields) {
      const { name } = field;
      if (!Object.hasOwn(given, name)) continue;
      const [part] = blueprintsAt(variant || holder, name);
      const at = [...path, part?.position === "field" ? part.name : name];
      if (holdsItsDefault(field, given[name])) defaulted.add([...path, name].join("."));
      if (part) object[name] = valueFor(part, field.type, given[name], at);
    }
    return object;
  }

  function variantFor(poly: Field, fields: readonly InputField[], given: Fields, path: Path): unknown {
    const chosen = fields.find(({ name }) => Object.hasOwn(given, name));
    if (!chosen) return given;
    const variant = variantNamed(poly, chosen.name);
    // An input type cannot be empty, so a variant without fields is sent as `true`.
    const sentParts = given[chosen.name] === true ? {} : given[chosen.name];
    const parts = variant ? objectFor(variant, inputFieldsOf(chosen.type), sentParts, path) : {};
    return isRecord(parts) ? { ...parts, [poly.options.key as string]: variant?.name ?? chosen.name } : parts;
  }

  function valueFor(blueprint: Field, type: GraphQLInputType, given: unknown, path: Path): unknown {
    const fields = inputFieldsOf(type);
    if (fields.length === 0 || blueprint.parts.length === 0) return given;
    if (blueprint.kind.name === "collection") {
      const [item] = blueprint.parts;
      return Array.isArray(given)
        ? given.map((each, at) => valueFor(item!, type, each, [...path, at]))
        : given;
    }
    return isRecord(given) && choosesVariant(blueprint, type)
      ? variantFor(blueprint, fields, given, path)
      : objectFor(blueprint, fields, given, path);
  }

  return {
    data: objectFor(root, rootFields, sent, []),
    holdsDefault: (path) => path.some((_, at) => defaulted.has(path.slice(0, at + 1).join("."))),
  };
}
