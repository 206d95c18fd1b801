import type { GraphQLNamedType, GraphQLObjectType } from "graphql";
import type { Field } from "../../../../src/adapter/index.js";
import { isNameOf, letters } from "../../spelling.js";
import type { SchemaSettings } from "../description.js";

/** Whether a field of a variant's type is the key of the poly. */
export function isKeyOf(container: Field, name: string): boolean {
  return container.position === "variant" && container.parent!.options.key === name;
}

/** A type that serves several variants has fields that some of them lack. */
export function isOfAnyVariant({ position, parent }: Field, name: string): boolean {
  return (
    position === "variant" && parent!.parts.flatMap(({ parts }) => parts).some((part) => part.name === name)
  );
}

/**
 * The containers that one member of a union or an interface shows: the one that it is named after, such as
 * `Card`, `PaymentCard` or `CardPayment` for `card`; else each that has all of its fields.
 */
export function containersOf(
  { open }: SchemaSettings,
  abstract: GraphQLNamedType,
  member: GraphQLObjectType,
  containers: readonly Field[],
): readonly Field[] {
  const name = letters(member.name);
  const exact = containers.filter((each) =>
    ["", abstract.name].some((prefix) => isNameOf(each, member.name, prefix)),
  );
  if (exact.length > 0) return exact;

  const fields = Object.keys(member.getFields()).filter((field) => !open.has(`${member.name}.${field}`));
  const fits = (container: Field): boolean =>
    fields.every((field) => isKeyOf(container, field) || container.parts.some((part) => part.name === field));
  const fitting = containers.filter(fits);
  const named = (fitting.length > 0 ? fitting : containers)
    .filter((each) => letters(each.name) !== "" && name.includes(letters(each.name)))
    .sort((a, b) => b.name.length - a.name.length);
  return named.length > 0 ? named.slice(0, 1) : fitting;
}
