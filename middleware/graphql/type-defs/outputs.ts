import { builtInOf } from "../../../src/definition/built-in.js";
import type { Field } from "../../../src/definition/field.js";
import type { Definition } from "../../../src/model/definition.js";
import { targetOf } from "../../../src/structures/ref.js";
import { isEver, isNeverClosed, maskersOn, type Outlook } from "../anyone.js";
import type { Document, Line } from "./document.js";
import { keyLine, leafType, nameOfPart } from "./leaves.js";

/** The models that are being written. */
export interface Catalogue {
  readonly document: Document;
  /** The name of a model's object type. A model that is first met here is written too. */
  readonly nameOf: (definition: Definition) => string;
  readonly readOutlook: (definition: Definition) => Outlook;
}

/** A ref's record may be hidden or not loaded, and a masker of one's own may hide the value. */
function isAlwaysThere(outlook: Outlook, field: Field): boolean {
  const variants = field.kind.name === "poly" ? field.parts : [];
  return (
    (field.required || field.options.fixed !== undefined) &&
    [field, ...variants].every((each) => !each.nullable && each.kind.name !== "ref") &&
    maskersOn(outlook, field).every((masker) => builtInOf(masker)) &&
    isNeverClosed(outlook, field)
  );
}

/** Writes the object type of a model, with those of its structures. What no one can read is left out. */
export function writeOutput({ document, nameOf, readOutlook }: Catalogue, definition: Definition): void {
  const outlook = readOutlook(definition);
  const isShown = (field: Field): boolean => isEver(outlook, field, "visible");
  /** A model that no one reads has no object type. */
  const hasType = (field: Field): boolean =>
    field.kind.name !== "ref" || isEver(readOutlook(targetOf(field)), targetOf(field).root, "visible");

  function linesOf(container: Field, name: string): Line[] {
    const key = container.position === "variant" ? [keyLine(container.parent!, "String!")] : [];
    const lines = container.parts.filter(isShown).map((field) => ({
      name: field.name,
      type: typeOf(field, nameOfPart(name, field)) + (isAlwaysThere(outlook, field) ? "!" : ""),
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
        return leafType(document, field, name, maskersOn(outlook, field).length > 0);
    }
  }

  if (isShown(definition.root)) typeOf(definition.root, nameOf(definition));
}
