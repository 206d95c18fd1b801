import { type BlueprintKind, type Field, tagOf } from "../../../src/adapter/index.js";
import { type Document, isEnumValue, type Line } from "./document.js";

const fitsInt = (value: unknown): boolean => typeof value === "number" && (value | 0) === value;

/** GraphQL's `Int` has 32 bits, so a whole number whose bounds say that it needs more is a `Float`. */
function isInt({ rules }: Field): boolean {
  const keywords = rules.flatMap(({ jsonSchema }) => Object.entries(jsonSchema ?? {}));
  return (
    keywords.some(([, value]) => value === "integer") &&
    keywords.every(
      ([keyword, value]) => !/m(?:in|ax)imum/i.test(keyword) || Math.abs(value as number) < 2 ** 31,
    )
  );
}

function choiceType(document: Document, field: Field, name: string, isMasked: boolean): string {
  const values = field.options.values as readonly unknown[];
  const areAll = (type: string): boolean => values.every((value) => typeof value === type);
  if (!isMasked && values.every(isEnumValue)) return document.defineEnum(name, field, [...new Set(values)]);
  if (areAll("number")) return !isMasked && values.every(fitsInt) ? "Int" : "Float";
  return areAll("string") ? "String" : areAll("boolean") ? "Boolean" : document.defineScalar("JSON");
}

/** The kinds that are a scalar or an enum in GraphQL. A new kind is one until it is named here. */
type LeafKind = Exclude<BlueprintKind, "container" | "collection" | "poly" | "ref">;

/** A mask may give what an enum or an `Int` cannot hold. */
export function leafType(
  document: Document,
  kind: LeafKind,
  field: Field,
  name: string,
  isMasked: boolean,
): string {
  switch (kind) {
    case "string":
      return field.name === "id" ? "ID" : "String";
    case "day":
    case "decimal":
      return "String";
    case "boolean":
      return "Boolean";
    case "number":
      return !isMasked && isInt(field) ? "Int" : "Float";
    case "choice":
      return choiceType(document, field, name, isMasked);
    case "date":
      return document.defineScalar("DateTime");
    case "file":
      return document.defineScalar("Upload");
    case "json":
    case "dictionary":
      return document.defineScalar("JSON");
  }
}

/** The scalar that holds the key of a poly. */
export function keyType({ options, parts }: Field): string {
  if (options.keyAs === "number") return parts.map(tagOf).every(fitsInt) ? "Int" : "Float";
  return options.keyAs === "boolean" ? "Boolean" : "String";
}

/** The field that tells the variants of a poly apart. */
export function keyLine(poly: Field, type: string): Line {
  return { name: poly.options.key as string, type, field: poly };
}
