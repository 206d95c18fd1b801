// Responses that a read would let through, and that are mistakes of the server all the same.
import { type Field, type Fields, isObject, isRecord, targetOf } from "../../../src/adapter/index.js";
import type { Path } from "../../../src/index.js";

/** Colliding such an object would quietly send `{}`. */
export function isEnvelope(value: unknown, { parts }: Field): boolean {
  if (!isRecord(value)) return false;
  for (const { storedAs, name } of parts) if (storedAs in value || name in value) return false;
  return Object.keys(value).length > 0 && parts.some(({ compute }) => !compute);
}

/** Whether a read dropped records of the listed model: from the list itself, or from a list in its envelope. */
export function hasDropped(field: Field, listed: string, given: unknown, read: unknown): boolean {
  if (Array.isArray(given) && Array.isArray(read)) {
    const [item] = field.parts;
    const isPage = !field.parent || (item?.kind.name === "ref" && targetOf(item).name === listed);
    return isPage && read.length < given.length;
  }
  if (field.kind.partsAre !== "field" || !isRecord(given) || !isRecord(read)) return false;
  return field.parts.some(
    (part) =>
      part.kind.partsAre !== undefined &&
      part.name in read &&
      hasDropped(part, listed, given[part.storedAs], read[part.name]),
  );
}

/** The paths of the `required` blueprints that a value lacks as it was read. A ref may be left out by its model's rules. */
export function lackingIn({ kind, parts, options }: Field, read: unknown, path: Path): Path[] {
  if (!isObject(read) || kind.partsAre === undefined) return [];
  if (kind.partsAre === "variant") {
    const variant = parts.find(({ name }) => name === String(read[options.key as string]));
    return variant ? lackingIn(variant, read, path) : [];
  }
  if (kind.partsAre !== "field") {
    const entries = Array.isArray(read) ? [...read.entries()] : Object.entries(read);
    return entries.flatMap(([key, value]) => lackingIn(parts[0]!, value, [...path, key]));
  }
  return parts.flatMap((part) => {
    const [value, at] = [(read as Fields)[part.name], [...path, part.name]];
    return value === undefined && part.required && !part.isWriteOnly && part.kind.name !== "ref"
      ? [at]
      : lackingIn(part, value, at);
  });
}
