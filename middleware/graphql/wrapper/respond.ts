// What a wrapper does with results where no guarded schema judges them.
import { getNamedType, type GraphQLResolveInfo, isLeafType, isObjectType } from "graphql";
import { InteractionState } from "../../../src/api/interaction.js";
import type { ActorInput } from "../../../src/definition/hook.js";
import { FORBIDDEN, NOT_AN_OBJECT } from "../../../src/definition/refusal.js";
import { planFor } from "../../../src/plan/plan.js";
import { linkedPlan } from "../../../src/structures/ref.js";
import { after, type Eventually } from "../../../src/support/eventually.js";
import { type Fields, isRecord, toList } from "../../../src/support/values.js";
import { badResult } from "../errors.js";
import { checked } from "../mistakes.js";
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

function readerOf(wrapping: Wrapping, actor: ActorInput, context: unknown): InteractionState {
  const { definition, response, readScope } = wrapping;
  if (!response || readScope === "read")
    return new InteractionState(response || definition, { actor, context, scope: readScope });
  const { scopes } = linkedPlan(planFor(definition, toList(readScope), actor), response, actor);
  return new InteractionState(response, { actor, context, scope: scopes.length > 1 ? scopes : scopes[0]! });
}

function readRecord(state: InteractionState, record: unknown, where: string): Eventually<Fields | undefined> {
  if (!isRecord(record)) throw badResult(where, NOT_AN_OBJECT.message);
  return after(state.collide(record, true), ({ value, issues: [issue] }) => {
    if (issue?.code === FORBIDDEN.code) return undefined;
    if (issue) throw badResult([state.terms.plan.definition.name, ...issue.path].join("."), issue.message);
    // graphql tells the members of a union or an interface by it.
    const { __typename } = record;
    return typeof __typename === "string" ? { ...(value as Fields), __typename } : (value as Fields);
  });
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
  const state = readerOf(wrapping, actor, context);
  return mapResult(listingOf(where, returnType, true), result, (record) => readRecord(state, record, where));
}
