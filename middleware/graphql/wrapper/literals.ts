// The arguments as the query spells them. graphql has made a float of each number by the time a resolver runs.
import { type GraphQLResolveInfo, Kind, type ValueNode } from "graphql";

/** Undefined where the query has none, as inside a variable or a default. */
export type Literal = ValueNode | undefined;

/** All the arguments of a call, as one object. */
export function argumentsLiteral({ fieldNodes }: GraphQLResolveInfo): Literal {
  const fields = (fieldNodes[0]?.arguments ?? []).map(
    ({ name, value }) => ({ kind: Kind.OBJECT_FIELD, name, value }) as const,
  );
  return { kind: Kind.OBJECT, fields };
}

export function literalAt(literal: Literal, key: string | number): Literal {
  // One value may stand for a list of it.
  if (typeof key === "number") return literal?.kind === Kind.LIST ? literal.values[key] : literal;
  return literal?.kind === Kind.OBJECT
    ? literal.fields.find(({ name }) => name.value === key)?.value
    : undefined;
}

/** The digits that a number was written with. Any other value is as it is, and so is one that a plugin has changed. */
export function digitsOf(value: unknown, literal: Literal): unknown {
  const isNumber = literal?.kind === Kind.FLOAT || literal?.kind === Kind.INT;
  return isNumber && Number(literal.value) === value ? literal.value : value;
}
