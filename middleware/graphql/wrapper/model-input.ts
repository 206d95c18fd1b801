// Makes of GraphQL's input what a model takes.
import type { GraphQLInputType } from "graphql";
import { type Field, type Fields, isPlainObject, isRecord, reachedFrom } from "../../../src/adapter/index.js";
import type { Path } from "../../../src/index.js";
import {
  blueprintsAt,
  choosesVariant,
  holdsItsDefault,
  type InputField,
  inputFieldsOf,
  variantNamed,
} from "./input-types.js";
import { digitsOf, type Literal, literalAt } from "./literals.js";
import { takeUpload } from "./uploads.js";

/** A value among the arguments. */
export interface Sent {
  readonly value: unknown;
  readonly literal: Literal;
}

interface ModelInput {
  readonly data: unknown;
  /** Whether the value at a path, or one around it, is only what the schema gives a client that sends none. */
  readonly holdsDefault: (path: Path) => boolean;
  /** The uploads that have yet to arrive. If there are any, the input must be made again once they have. */
  readonly awaited: readonly Promise<unknown>[];
}

const withFilesOrDecimals = /* @__PURE__ */ new WeakMap<Field, boolean>();

function holdsFileOrDecimal(blueprint: Field): boolean {
  let holds = withFilesOrDecimals.get(blueprint);
  if (holds === undefined) {
    holds = reachedFrom(blueprint).some(({ kind }) => kind.name === "file" || kind.name === "decimal");
    withFilesOrDecimals.set(blueprint, holds);
  }
  return holds;
}

/** The structure whose fields an object fills: for a poly, the variant that its key names. */
export function holderOf(structure: Field, object: Fields): Field {
  if (structure.kind.name !== "poly") return structure;
  const tag = object[structure.options.key as string];
  return (typeof tag !== "object" && variantNamed(structure, String(tag as string))) || structure;
}

/** An update need not name its variant. Then a file must still arrive, and a number must not become text for nothing. */
function partAt(holder: Field, key: string): Field | undefined {
  const parts = blueprintsAt(holder, key);
  if (parts.length < 2) return parts[0];
  return (
    parts.find(({ kind }) => kind.name === "file") ??
    parts.find(({ kind }) => kind.name !== "decimal") ??
    parts[0]
  );
}

/**
 * Turns each `@oneOf` choice into the value of its poly, each upload into a file, and each number that is written
 * for a decimal into its digits. It notes which values are the schema's defaults. What lies below `maxDepth` is
 * left for the collide to refuse.
 */
export function toModelInput(
  root: Field,
  rootFields: readonly InputField[],
  sent: Sent,
  maxDepth: number,
): ModelInput {
  const defaulted = new Set<string>();
  const awaited: Promise<unknown>[] = [];

  function objectFor(
    structure: Field,
    fields: readonly InputField[],
    given: unknown,
    literal: Literal,
    path: Path,
  ): unknown {
    if (fields.length === 0) return untypedObjectFor(structure, given, literal, path);
    if (!isRecord(given)) return given;
    const holder = holderOf(structure, given);
    const object = { ...given };
    for (const field of fields) {
      const { name } = field;
      if (!Object.hasOwn(given, name)) continue;
      const part = partAt(holder, name);
      const at = [...path, part?.position === "field" ? part.name : name];
      if (holdsItsDefault(field, given[name])) defaulted.add([...path, name].join("."));
      if (part) object[name] = valueFor(part, field.type, given[name], literalAt(literal, name), at);
    }
    return object;
  }

  /** An object inside a JSON scalar. */
  function untypedObjectFor(structure: Field, given: unknown, literal: Literal, path: Path): unknown {
    if (!isPlainObject(given) || !holdsFileOrDecimal(structure)) return given;
    const holder = holderOf(structure, given);
    const entries = Object.entries(given).map(([key, value]): [string, unknown] => {
      const part = partAt(holder, key);
      return [key, part ? valueFor(part, undefined, value, literalAt(literal, key), [...path, key]) : value];
    });
    return Object.fromEntries(entries);
  }

  function variantFor(
    poly: Field,
    fields: readonly InputField[],
    given: Fields,
    literal: Literal,
    path: Path,
  ): unknown {
    const chosen = fields.find(({ name }) => Object.hasOwn(given, name));
    if (!chosen) return given;
    const variant = variantNamed(poly, chosen.name);
    // An input type cannot be empty, so a variant without fields is sent as `true`.
    const sentParts = given[chosen.name] === true ? {} : given[chosen.name];
    const parts = variant
      ? objectFor(variant, inputFieldsOf(chosen.type), sentParts, literalAt(literal, chosen.name), path)
      : {};
    return isRecord(parts) ? { ...parts, [poly.options.key as string]: variant?.name ?? chosen.name } : parts;
  }

  function fileFor(given: unknown): unknown {
    const upload = takeUpload(given);
    if (upload instanceof Promise) awaited.push(upload);
    return upload;
  }

  function valueFor(
    blueprint: Field,
    type: GraphQLInputType | undefined,
    given: unknown,
    literal: Literal,
    path: Path,
  ): unknown {
    const { kind, parts, options } = blueprint;
    if (kind.name === "file") return fileFor(given);
    // `parse` is for text in a person's spelling, where a point may well group the thousands.
    if (kind.name === "decimal") return options.parse ? given : digitsOf(given, literal);
    if (parts.length === 0 || path.length > maxDepth) return given;
    const fields = inputFieldsOf(type);
    if (fields.length === 0 && !holdsFileOrDecimal(blueprint)) return given;
    if (kind.name === "collection") {
      const item = parts[0]!;
      if (!Array.isArray(given)) return item.kind.name === "file" ? fileFor(given) : given;
      return given.map((each, at) => valueFor(item, type, each, literalAt(literal, at), [...path, at]));
    }
    return type && isRecord(given) && choosesVariant(blueprint, type)
      ? variantFor(blueprint, fields, given, literal, path)
      : objectFor(blueprint, fields, given, literal, path);
  }

  return {
    data: objectFor(root, rootFields, sent.value, sent.literal, []),
    holdsDefault: (path) => path.some((_, at) => defaulted.has(path.slice(0, at + 1).join("."))),
    awaited,
  };
}
