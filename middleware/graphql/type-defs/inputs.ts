import type { AnyActor, Field } from "../../../src/adapter/index.js";
import { type Document, isEnumValue, type Line } from "./document.js";
import { keyLine, leafType, nameOfPart } from "./leaves.js";

/** Writes `CreateUserInput` or `UpdateUserInput`, with the inputs of its structures. What no one can write is left out. */
export function writeInput(
  document: Document,
  root: Field,
  typeName: string,
  verb: "Create" | "Update",
  anyActor: AnyActor,
): void {
  const isWritten = (field: Field): boolean => !field.readOnly && anyActor.mayWrite(field);
  // An update names an item by its key, whoever may write that.
  const isSent = (field: Field): boolean => isWritten(field) || (verb === "Update" && field.isKey);

  /** `required` binds only those who may write the field, so the schema demands it only if all of them may. */
  const isDemanded = (field: Field): boolean =>
    verb === "Create" &&
    field.required &&
    !field.nullable &&
    field.options.default === undefined &&
    anyActor.alwaysWrites(field);

  const linesOf = (container: Field, name: string, demands: boolean): Line[] =>
    container.parts.filter(isSent).map((field) => ({
      name: field.name,
      type: typeOf(field, nameOfPart(name, field)) + (demands && isDemanded(field) ? "!" : ""),
      field,
    }));

  /** GraphQL has no unions of inputs, so the variants share one. A field whose types differ takes any JSON. */
  function variantLines(poly: Field, name: string): Line[] {
    const variants = poly.parts.filter(isWritten);
    const names = poly.parts.map((variant) => variant.name);
    const keyName = nameOfPart(name, { ...poly, position: "field", name: poly.options.key as string });
    const key = names.every(isEnumValue) ? document.defineEnum(keyName, poly, names) : "String";
    const lines = new Map<string, Line>();
    for (const line of variants.flatMap((variant) => linesOf(variant, nameOfPart(name, variant), false))) {
      const differs = (lines.get(line.name)?.type ?? line.type) !== line.type;
      lines.set(line.name, differs ? { ...line, type: document.defineScalar("JSON") } : line);
    }
    return [keyLine(poly, verb === "Create" ? `${key}!` : key), ...lines.values()];
  }

  function typeOf(field: Field, name: string): string {
    const [item] = field.parts;
    const input = (lines: () => Line[]): string =>
      document.defineFields("input", `${verb}${name}Input`, field, lines);
    if (field.kind.name === "container") return input(() => linesOf(field, name, true));
    if (field.kind.name === "poly") return input(() => variantLines(field, name));
    if (field.kind.name === "collection") return `[${typeOf(item!, name)}${item!.nullable ? "" : "!"}]`;
    return leafType(document, field, name, false);
  }

  if (root.parts.some(isSent)) typeOf(root, typeName);
}
