import type { Field } from "../../../src/adapter/index.js";
import { type Document, isEnumValue, type Line, pascal } from "./document.js";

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

/** The type of a scalar, a `json` or a dictionary. A mask may give what an enum or an `Int` cannot hold. */
export function leafType(document: Document, field: Field, name: string, isMasked: boolean): string {
  switch (field.kind.name) {
    case "string":
      return field.name === "id" ? "ID" : "String";
    case "day":
      return "String";
    case "boolean":
      return "Boolean";
    case "number":
      return !isMasked && isInt(field) ? "Int" : "Float";
    case "choice":
      return choiceType(document, field, name, isMasked);
    default:
      return document.defineScalar(field.kind.name === "date" ? "DateTime" : "JSON");
  }
}

/** The name of the type of a part, such as `UserAddress`. An item goes by the name of its list. */
export function nameOfPart(name: string, part: Field): string {
  return part.position === "item" ? name : name + pascal(part.name);
}

/** The field that tells the variants of a poly apart. */
export function keyLine(poly: Field, type: string): Line {
  return { name: poly.options.key as string, type, field: poly };
}
