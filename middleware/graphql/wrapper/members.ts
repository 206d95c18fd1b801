// A wrapper that stands alone has one model, but a union or an interface may have members that it does not describe.
import { defaultTypeResolver, type GraphQLAbstractType, type GraphQLObjectType, isObjectType } from "graphql";
import { adopt, after, type Definition, type Eventually, type Fields } from "../../../src/adapter/index.js";
import { mistake, whereIn } from "../errors.js";
import type { Call } from "../types.js";

export function fieldsInCommon(type: GraphQLObjectType, { root }: Definition): string[] {
  return root.parts.map(({ name }) => name).filter((name) => name in type.getFields());
}

/**
 * What was `read` of a record. If that is of another member than the model's, each field that the model has
 * emptied is an error, which graphql reports if the field is asked for.
 */
export function checkMember(
  type: GraphQLAbstractType,
  response: Definition,
  { record, read }: { readonly record: Fields; readonly read: Fields | undefined },
  [, , context, info]: Call,
): Eventually<unknown> {
  const share = (member: GraphQLObjectType): number => fieldsInCommon(member, response).length;
  const members = info.schema.getPossibleTypes(type);
  const isModels = (member: GraphQLObjectType): boolean =>
    members.some(({ name }) => name === response.name)
      ? member.name === response.name
      : share(member) === Math.max(1, ...members.map(share));
  // graphql will ask about what was read. Where nothing is left of the record, only the record can tell.
  const asked = read && Object.keys(read).length > 0 ? read : record;
  return after(adopt((type.resolveType ?? defaultTypeResolver)(asked, context, info, type)), (name) => {
    const member = typeof name === "string" ? info.schema.getType(name) : undefined;
    if (!isObjectType(member) || isModels(member)) return read;
    const error = mistake(
      whereIn(info),
      `it returned a ${member.name}, but a wrapper that stands alone reads each result as a ${response.name}`,
      "Use guard.schema, which judges each member by its own model",
    );
    if (!read && share(member) === 0) throw error;
    const kept = fieldsInCommon(member, response);
    const emptied = Object.values(member.getFields()).filter(
      (field) => !kept.includes(field.name) && (!field.resolve || field.name in record),
    );
    return read && { ...read, ...Object.fromEntries(emptied.map((field) => [field.name, error])) };
  });
}
