// Whether a wrapper suits the field that it is on.
import { getNamedType, type GraphQLArgument, type GraphQLField, isInputObjectType } from "graphql";
import { type Report, suggest } from "../../../src/adapter/index.js";
import { inputOf, type Wrapping } from "./wrapping.js";

export type AnyField = GraphQLField<unknown, unknown>;

/** A misspelt name would leave the real argument unchecked. */
export function checkNamedArguments(
  { arg, filter, sort, pass }: Wrapping,
  field: AnyField,
  report: Report,
): void {
  const known = field.args.map(({ name }) => name);
  for (const name of [...(arg ? [arg] : []), ...filter, ...sort, ...pass]) {
    if (known.includes(name)) continue;
    report(
      `its wrapper names an argument "${name}" that it does not have`,
      known.length > 0 ? suggest(name, known) : "Remove the name",
    );
  }
}

function isNamedBy(wrapping: Wrapping, { name }: GraphQLArgument): boolean {
  const input = inputOf(wrapping);
  return input === false || [input, ...wrapping.filter, ...wrapping.sort, ...wrapping.pass].includes(name);
}

/** Reports each input object that no wrapper names; and where the field `writes`, all else but an `ID`. */
export function checkUnnamedArguments(
  wrappings: readonly Wrapping[],
  field: AnyField,
  writes: boolean,
  report: (argument: string) => void,
): void {
  for (const argument of field.args) {
    const type = getNamedType(argument.type);
    const needsName = isInputObjectType(type) || (writes && type.name !== "ID");
    if (needsName && !wrappings.some((wrapping) => isNamedBy(wrapping, argument))) report(argument.name);
  }
}
