// One call of one field: whether it is open, where its value comes from, and what becomes of that.
import { type GraphQLLeafType, type GraphQLNamedType, isEnumType } from "graphql";
import { adopt, after, type Field, type Fields } from "../../../../src/adapter/index.js";
import { keptPrivate } from "../../cache-control.js";
import { aliasesIn, delegatedMistake } from "../../delegation.js";
import { forbidden, mistake } from "../../errors.js";
import { respondentAt } from "../../respondent.js";
import { isCustomScalar, unprinted } from "../../results.js";
import { objectBehind, standIn } from "../../stand-in.js";
import type { Resolver } from "../../types.js";
import { noteSchemaCall } from "../../wrapper/marks.js";
import { respond } from "../../wrapper/respond.js";
import type { Rule } from "../../wrapper/rule.js";
import { hasOwnLeaves } from "../description.js";
import type { FieldCall } from "./call.js";
import { enterObjects } from "./objects.js";
import { readParts } from "./parts.js";
import { Reader } from "./reader.js";
import { readWhole } from "./whole.js";

/** The key of a poly is the name of the variant, in the spelling of its enum if it has one. */
function polyKeyOf({ name }: Field, type: GraphQLNamedType): unknown {
  const values = isEnumType(type) ? type.getValues() : [];
  const member =
    values.find(({ value }) => value === name) ??
    values.find((each) => each.name.toLowerCase() === name.toLowerCase());
  return member ? member.value : name;
}

function isElsewhere(blueprint: Field | undefined): boolean {
  return !!blueprint && (blueprint.storedAs !== blueprint.name || !!blueprint.compute);
}

/** Has the result read in the scope of the wrapper that it came through, and as the actor that it responds as. */
function followRule(call: FieldCall, rule: Rule): void {
  const { described, reader, context, info } = call;
  const respondent = respondentAt(info);
  if (respondent && described.blueprint && hasOwnLeaves(described.blueprint))
    throw mistake(
      described.where,
      "respondAs cannot apply to a part of a record",
      "Call it where the record is returned",
    );
  call.rule = rule;
  call.reader = (
    respondent ? new Reader(reader.settings, context, () => respondent.actor) : reader
  ).inScopeOf(rule);
}

/** Makes of a value that has arrived what graphql may complete. Undefined is a record that is hidden. */
function readResult(call: FieldCall, value: unknown, isResolved: boolean): unknown {
  const { described, rule, context, info } = call;
  if (value instanceof Error) return value;
  if (described.source === "parts") return readParts(call, described, value);
  if (described.source === "whole") return readWhole(call, described, value, isResolved);
  if (!described.isLeaf) return enterObjects(call, value);
  if (rule && isCustomScalar(described.namedType)) return respond(rule, described, value, context, info);
  return unprinted(described, described.namedType as GraphQLLeafType, value);
}

function complete(call: FieldCall, value: unknown, isResolved: boolean): unknown {
  const result = readResult(call, value, isResolved);
  return call.rule || call.described.holdsRecords ? keptPrivate(result, call.info) : result;
}

/** Runs a resolver or a method, and hears from each wrapper on the way. A plain scalar's would have nothing to tell. */
function callThrough(call: FieldCall, run: () => unknown, isResolver: boolean): unknown {
  const { isLeaf, namedType, rules, modelsBehind } = call.described;
  const listens = !isLeaf || rules.length > 0 || isCustomScalar(namedType);
  const schemaCall = listens ? noteSchemaCall(call.info, isLeaf ? undefined : modelsBehind) : undefined;
  return after(adopt(run()), (value) => {
    if (schemaCall?.rules[0]) followRule(call, schemaCall.rules[0]);
    return complete(call, value, isResolver);
  });
}

function callResolver(call: FieldCall, resolver: Resolver): unknown {
  const { described, parent, args, context, info } = call;
  const { name } = described.field;
  if (
    !isElsewhere(described.blueprint) &&
    !(parent.$isDelegated && info.path.key !== name && aliasesIn(info).has(name))
  )
    return callThrough(call, () => resolver(parent.$holder, args, context, info), true);
  const holder = standIn(parent.$holder as Fields, name, () => call.storedValue());
  return callThrough(call, () => after(adopt(resolver(holder, args, context, info)), objectBehind), true);
}

/** Serves a field from the value in its parent. A method is a resolver, as it is to graphql. */
export function serveStored(call: FieldCall, stored: unknown): unknown {
  const { parent, args, context, info } = call;
  if (typeof stored === "function")
    return callThrough(call, () => stored.call(parent.$holder, args, context, info), false);
  return after(adopt(stored), (value) => complete(call, value, false));
}

export function resolveField(
  call: FieldCall,
  resolver: Resolver | undefined,
  deniesWithError: boolean,
): unknown {
  const { described, parent, access, reader, context } = call;
  if (described.source === "absent") return null;
  if (described.source === "polyKey") return polyKeyOf(parent.$type.container!, described.namedType);
  if (access && !access.visible) {
    if (deniesWithError) throw forbidden(reader.settings.messagesIn(context), [[described.field.name]]);
    return null;
  }
  if (parent.$isDelegated && isElsewhere(described.blueprint)) throw delegatedMistake(described.where);
  return resolver ? callResolver(call, resolver) : serveStored(call, call.storedValue());
}
