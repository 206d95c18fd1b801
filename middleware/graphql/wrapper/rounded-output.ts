// A wrapper that stands alone never meets the fields below it, so it can only warn of a decimal that they would round.
import {
  getNamedType,
  type GraphQLNamedType,
  type GraphQLSchema,
  isAbstractType,
  isObjectType,
} from "graphql";
import { type Field, type ReportAt, targetOf } from "../../../src/adapter/index.js";
import { innermostOf } from "../blueprints.js";
import { checkDecimalType } from "../decimals.js";

/** The containers and records whose fields a value may have. */
function containersIn(blueprint: Field): Field[] {
  const inner = innermostOf(blueprint);
  if (inner.kind.name === "poly") return inner.parts.flatMap(containersIn);
  return inner.kind.name === "ref" ? [targetOf(inner).root] : inner.kind.name === "container" ? [inner] : [];
}

export function checkRoundedOutput(
  schema: GraphQLSchema,
  top: GraphQLNamedType,
  record: Field,
  reportAt: ReportAt,
): void {
  const seen = new Map<Field, Set<GraphQLNamedType>>();

  function check(type: GraphQLNamedType, container: Field): void {
    const types = seen.get(container) ?? new Set();
    if (types.has(type)) return;
    seen.set(container, types.add(type));
    if (isAbstractType(type)) for (const member of schema.getPossibleTypes(type)) check(member, container);
    if (!isObjectType(type)) return;
    for (const field of Object.values(type.getFields())) {
      const blueprint = container.parts.find(({ name }) => name === field.name);
      if (!blueprint) continue;
      const inner = getNamedType(field.type);
      checkDecimalType(blueprint, inner, reportAt(`${type.name}.${field.name}`));
      for (const each of containersIn(blueprint)) check(inner, each);
    }
  }
  check(top, record);
}
