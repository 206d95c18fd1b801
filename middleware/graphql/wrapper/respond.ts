// What a wrapper does with results where no guarded schema judges them.
import { getNamedType, type GraphQLResolveInfo, isLeafType, isObjectType } from "graphql";
import {
  type ActorInput,
  after,
  checked,
  type Context,
  type Eventually,
  FieldReader,
  isRecord,
} from "../../../src/adapter/index.js";
import { notARecord, READ_ERRORS } from "../errors.js";
import { listingOf, mapResult, unprinted } from "../results.js";
import { type AnyField, checkNamedArguments, checkUnnamedArguments } from "./fit.js";
import { inputOf, type Wrapping } from "./wrapping.js";

/** Throws where the wrapper would not do what it seems to. Without a guarded schema, no start-up can tell. */
export function checkFit(wrapping: Wrapping, field: AnyField, where: string, judgesResult: boolean): void {
  checked((reportAt) => {
    const report = reportAt(where);
    checkNamedArguments(wrapping, field, report);
    if (inputOf(wrapping) && wrapping.arg === undefined && !field.args.some(({ name }) => name === "input")) {
      checkUnnamedArguments([wrapping], field, true, (name) =>
        report(`it has no "input", so nothing checks "${name}"`, "Name it in arg or pass, or set arg: false"),
      );
    }
    const type = getNamedType(field.type);
    const { name, root } = wrapping.response || wrapping.definition;
    if (judgesResult && isObjectType(type) && !root.parts.some((part) => part.name in type.getFields())) {
      report(
        `its type ${type.name} has no field of ${name}`,
        "Give the wrapper a model of that type as response, or use guard.schema",
      );
    }
  });
}

/** Reads records as a ref does, so that a scope which `response` lacks still holds for the records inside. */
function recordReader(
  wrapping: Wrapping,
  actor: ActorInput,
  context: unknown,
  where: string,
): (record: unknown) => Eventually<unknown> {
  const response = wrapping.response || wrapping.definition;
  const options = { actor, context: context as Context, scope: wrapping.readScope };
  const read = new FieldReader(wrapping.definition, options, READ_ERRORS).recordsOf(response);
  return (record) => {
    if (!isRecord(record)) throw notARecord(where);
    // graphql tells the members of a union or an interface by it.
    const { __typename } = record;
    return after(read(record), (value) =>
      value && typeof __typename === "string" ? { ...value, __typename } : value,
    );
  };
}

/** The result as the actor may read it. Undefined for a single record that is hidden. */
export function respond(
  wrapping: Wrapping,
  actor: ActorInput,
  result: unknown,
  context: unknown,
  { returnType, parentType, fieldName }: GraphQLResolveInfo,
): Eventually<unknown> {
  if (wrapping.response === false) return result ?? null;
  const where = `${parentType.name}.${fieldName}`;
  const type = getNamedType(returnType);
  if (isLeafType(type))
    return mapResult(listingOf(where, returnType, false), result, (value) => unprinted(where, type, value));
  return mapResult(listingOf(where, returnType, true), result, recordReader(wrapping, actor, context, where));
}
