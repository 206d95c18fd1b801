import { type AnyActor, type Definition, type Field, targetOf } from "../../../src/adapter/index.js";
import type { Document, Line } from "./document.js";
import { keyLine, leafType, nameOfPart } from "./leaves.js";

/** The models that are being written. */
export interface Catalogue {
  readonly document: Document;
  /** The name of a model's object type. A model that is first met here is written too. */
  readonly nameOf: (definition: Definition) => string;
  readonly anyReaderOf: (definition: Definition) => AnyActor;
}

/** A ref's record may be hidden or not loaded, and a masker of one's own may hide the value. */
function isAlwaysThere(anyActor: AnyActor, field: Field): boolean {
  const variants = field.kind.name === "poly" ? field.parts : [];
  return (
    (field.required || field.fixed !== undefined) &&
    [field, ...variants].every((each) => !each.nullable && each.kind.name !== "ref") &&
    anyActor.maskersOn(field).every(({ isBuiltIn }) => isBuiltIn) &&
    anyActor.alwaysReads(field)
  );
}

/** Writes the object type of a model, with those of its structures. What no one can read is left out. */
export function writeOutput({ document, nameOf, anyReaderOf }: Catalogue, definition: Definition): void {
  const anyActor = anyReaderOf(definition);
  const isShown = (field: Field): boolean => anyActor.mayRead(field);
  /** A model that no one reads has no object type. */
  const hasType = (field: Field): boolean =>
    field.kind.name !== "ref" || anyReaderOf(targetOf(field)).mayRead(targetOf(field).root);

  function linesOf(container: Field, name: string): Line[] {
    const key = container.position === "variant" ? [keyLine(container.parent!, "String!")] : [];
    const lines = container.parts.filter(isShown).map((field) => ({
      name: field.name,
      type: typeOf(field, nameOfPart(name, field)) + (isAlwaysThere(anyActor, field) ? "!" : ""),
      field,
    }));
    return [...key, ...lines];
  }

  function typeOf(field: Field, name: string): string {
    const [item] = field.parts;
    switch (field.kind.name) {
      case "ref":
        return hasType(field) ? nameOf(targetOf(field)) : document.defineScalar("JSON");
      case "container":
        return document.defineFields("type", name, field, () => linesOf(field, name));
      case "collection":
        return `[${typeOf(item!, name)}${item!.nullable ? "" : "!"}]`;
      case "poly": {
        const variants = field.parts.filter(isShown).filter(hasType);
        if (variants.length === 0) return document.defineScalar("JSON");
        const members = (): string[] => variants.map((part) => typeOf(part, nameOfPart(name, part)));
        return document.define(name, field, () => `union ${name} = ${[...new Set(members())].join(" | ")}`);
      }
      default:
        return leafType(document, field, name, anyActor.maskersOn(field).length > 0);
    }
  }

  if (isShown(definition.root)) typeOf(definition.root, nameOf(definition));
}
