// A wrapper that stands alone has one model, but a union or an interface may have members that it does not describe.
import {
  defaultTypeResolver,
  type GraphQLAbstractType,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  isNonNullType,
  isObjectType,
} from "graphql";
import {
  adopt,
  after,
  type Definition,
  type Eventually,
  type Fields,
  isObject,
} from "../../../src/adapter/index.js";
import { mistake, whereIn } from "../errors.js";
import { hasFieldOf } from "./fit.js";

interface AbstractResult {
  readonly type: GraphQLAbstractType;
  readonly response: Definition;
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
}

function canShow(member: GraphQLObjectType, response: Definition): boolean {
  const isServed = (name: string): boolean => response.root.parts.some((part) => part.name === name);
  const fields = Object.values(member.getFields());
  return (
    hasFieldOf(member, response) &&
    fields.every(({ name, type, resolve }) => isServed(name) || resolve || !isNonNullType(type))
  );
}

/** Gives what was `read` of a record, with its `__typename`. Throws if it is a member that the model would empty. */
export function checkMember(
  { type, response, context, info }: AbstractResult,
  record: Fields,
  read: unknown,
): Eventually<unknown> {
  const { __typename } = record;
  const shown = isObject(read) && typeof __typename === "string" ? { ...read, __typename } : read;
  // graphql will ask about what was read. Where nothing is left of the record, only the record can tell.
  const asked = isObject(read) && Object.keys(read).length === 0 ? record : shown;
  if (!asked) return shown;
  return after(adopt((type.resolveType ?? defaultTypeResolver)(asked, context, info, type)), (name) => {
    const member = typeof name === "string" ? info.schema.getType(name) : undefined;
    if (!isObjectType(member) || canShow(member, response)) return shown;
    throw mistake(
      whereIn(info),
      `it returned a ${member.name}, but a wrapper that stands alone reads each result as a ${response.name}`,
      "Use guard.schema, which judges each member by its own model",
    );
  });
}
