import { type AnyActor, type Definition, type Field, targetOf } from "../../../src/adapter/index.js";
import { levelOf } from "../blueprints.js";
import type { Document, Line } from "./document.js";
import { keyLine, keyType, leafType } from "./leaves.js";
import { typeNameOf } from "./names.js";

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

  function linesOf({ position, parent, parts }: Field): Line[] {
    const key = position === "variant" ? [keyLine(parent!, `${keyType(parent!)}!`)] : [];
    const lines = parts.filter(isShown).map((field) => ({
      name: field.name,
      type: typeOf(field) + (isAlwaysThere(anyActor, field) ? "!" : ""),
      field,
    }));
    return [...key, ...lines];
  }

  function typeOf(given: Field): string {
    const field = levelOf(given);
    const name = typeNameOf(field, nameOf(definition));
    const [item] = field.parts;
    const kind = field.kind.name;
    if (kind === "ref") return hasType(field) ? nameOf(targetOf(field)) : document.defineScalar("JSON");
    if (kind === "container") return document.defineObject(name, field, () => linesOf(field));
    if (kind === "collection") return `[${typeOf(item!)}${item!.nullable ? "" : "!"}]`;
    if (kind !== "poly") return leafType(document, kind, field, name, anyActor.maskersOn(field).length > 0);
    const variants = field.parts.filter(isShown).filter(hasType);
    return variants.length === 0
      ? document.defineScalar("JSON")
      : document.defineUnion(name, field, () => variants.map(typeOf));
  }

  if (isShown(definition.root)) typeOf(definition.root);
}
