import type { AnyActor, Field } from "../../../src/adapter/index.js";
import { levelOf } from "../blueprints.js";
import { type Document, isEnumValue, type Line } from "./document.js";
import { keyLine, keyType, leafType } from "./leaves.js";
import { pascal, typeNameOf } from "./names.js";

/** `parse` gets text, which the type of a number, a choice or a structure would turn away. */
function needsTextToo({ options, kind }: Field): boolean {
  return !!options.parse && !["string", "day", "decimal", "date"].includes(kind.name);
}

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

  const linesOf = (container: Field, demands: boolean): Line[] =>
    container.parts.filter(isSent).map((field) => ({
      name: field.name,
      type: typeOf(field) + (demands && isDemanded(field) ? "!" : ""),
      field,
    }));

  /** GraphQL has no unions of inputs, so the variants share one. A field whose types differ takes any JSON. */
  function variantLines(poly: Field, name: string): Line[] {
    const names = poly.parts.map((variant) => variant.name);
    const keyName = name + pascal(poly.options.key as string);
    const key =
      !poly.options.keyAs && names.every(isEnumValue)
        ? document.defineEnum(keyName, poly, names)
        : keyType(poly);
    const lines = new Map<string, Line>();
    for (const line of poly.parts.filter(isWritten).flatMap((variant) => linesOf(variant, false))) {
      const differs = (lines.get(line.name)?.type ?? line.type) !== line.type;
      lines.set(line.name, differs ? { ...line, type: document.defineScalar("JSON") } : line);
    }
    return [keyLine(poly, verb === "Create" ? `${key}!` : key), ...lines.values()];
  }

  function typeOf(given: Field): string {
    const field = levelOf(given);
    const name = typeNameOf(field, typeName);
    const [item] = field.parts;
    const kind = field.kind.name;
    if (kind === "ref" || needsTextToo(given)) return document.defineScalar("JSON");
    if (kind === "container") return document.defineInput(verb, name, field, () => linesOf(field, true));
    if (kind === "poly") return document.defineInput(verb, name, field, () => variantLines(field, name));
    if (kind === "collection") return `[${typeOf(item!)}${item!.nullable ? "" : "!"}]`;
    return leafType(document, kind, field, name, false);
  }

  if (root.parts.some(isSent)) typeOf(root);
}
