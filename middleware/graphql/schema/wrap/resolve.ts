// One call of one field: whether it is open, where its value comes from, and what becomes of that.
import { type GraphQLLeafType, type GraphQLNamedType, isEnumType } from "graphql";
import {
  adopt,
  after,
  type Eventually,
  type Field,
  type Fields,
  isRecord,
  isThenable,
  sameData,
  tagOf,
} from "../../../../src/adapter/index.js";
import { hasOwnLeaves } from "../../blueprints.js";
import { keptPrivate } from "../../cache-control.js";
import { delegatedMistake, isNameTaken } from "../../delegation.js";
import { forbidden, mistake, refusingInput } from "../../errors.js";
import { respondentAt } from "../../respondent.js";
import { isCustomScalar, isHidden, unprinted } from "../../results.js";
import { objectBehind, standIn } from "../../stand-in.js";
import type { Resolver } from "../../types.js";
import { noteSchemaCall } from "../../wrapper/marks.js";
import { respond } from "../../wrapper/respond.js";
import { readAlike, type Rule } from "../../wrapper/rule.js";
import { isFreeJson } from "../description.js";
import { isBehindRow } from "./behind-row.js";
import type { FieldCall } from "./call.js";
import { enterObjects } from "./objects.js";
import { readParts } from "./parts.js";
import { readerFor } from "./reader.js";
import { readWhole } from "./whole.js";

/** The key of a poly names the variant, in the spelling of its enum if it has one. */
function polyKeyOf(variant: Field, type: GraphQLNamedType): unknown {
  const tag = type.name === "ID" ? variant.name : tagOf(variant);
  const values = isEnumType(type) ? type.getValues() : [];
  const member =
    values.find(({ value }) => value === tag || value === variant.name) ??
    values.find(({ name }) => name.toLowerCase() === variant.name.toLowerCase());
  return member ? member.value : tag;
}

function isElsewhere(blueprint: Field | undefined): boolean {
  return !!blueprint && (blueprint.storedAs !== blueprint.name || !!blueprint.compute);
}

/** Has the result read in the scope of the outermost wrapper, and as the actor that it responds as. */
function followRules(call: FieldCall, rules: readonly Rule[]): void {
  const { described, reader, info } = call;
  const respondent = respondentAt(info);
  if (respondent && described.blueprint && hasOwnLeaves(described.blueprint))
    throw mistake(
      described.where,
      "respondAs cannot apply to a part",
      "Call it where the record is returned",
    );
  const ownReads = respondent && { ...reader.reads, askActor: () => respondent.actor, readers: new Map() };
  call.rules = rules;
  call.reader = readerFor(ownReads ?? reader.reads, rules[0]);
}

/** No type's model judges the records in JSON, so each wrapper's does. A stored `json` is left to its blueprint. */
function collideJson(call: FieldCall, result: unknown): Eventually<unknown> {
  const { described, parent, args, context, info } = call;
  const collide = (value: unknown, rule: Rule): Eventually<unknown> =>
    after(value, (arrived) =>
      isHidden(arrived) ? arrived : respond(rule, described, arrived, [parent.$holder, args, context, info]),
    );
  // A second collide would take the value of the first for a stored record.
  const rules = call.rules.filter((rule, at) => call.rules.findIndex((each) => readAlike(each, rule)) === at);
  const isStored =
    !!described.blueprint && call.isStoredValue((stored) => stored === result || sameData(result, stored));
  return after(isStored, (is) => (is ? call.storedValue() : rules.reduceRight(collide, result)));
}

/** Makes of a value that has arrived what graphql may complete. Undefined is a record that is hidden. */
function readResult(call: FieldCall, value: unknown, isResolved: boolean): unknown {
  const { described } = call;
  if (value instanceof Error) return value;
  if (described.source === "parts") return readParts(call, described, value);
  if (described.source === "whole") return readWhole(call, described, value, isResolved);
  if (!described.isLeaf) return enterObjects(call, value);
  return isHidden(value) ? value : unprinted(described, described.namedType as GraphQLLeafType, value);
}

function complete(call: FieldCall, arrived: unknown, isResolved: boolean): unknown {
  const { described, rules, info } = call;
  // From here on undefined is a hidden record. To a blueprint it is a missing value, which is not null.
  const value = described.blueprint ? arrived : (arrived ?? null);
  const result =
    rules.length > 0 && isFreeJson(described)
      ? after(collideJson(call, value), (collided) => readResult(call, collided, isResolved))
      : readResult(call, value, isResolved);
  return rules.length > 0 || described.holdsRecords ? keptPrivate(result, info) : result;
}

/** Runs a resolver or a method, and hears from each wrapper on the way. A plain scalar's would have nothing to tell. */
function callThrough(call: FieldCall, run: () => unknown, isResolver: boolean): unknown {
  const { isLeaf, namedType, rules, modelsBehind } = call.described;
  const schemaCall =
    (!isLeaf || rules.length > 0 || isCustomScalar(namedType)) &&
    noteSchemaCall(call.info, {
      models: isLeaf ? undefined : modelsBehind,
      rules: [],
      isParentDelegated: call.parent.$isDelegated,
    });
  return after(refusingInput(run), (value) => {
    if (schemaCall && schemaCall.rules.length > 0) followRules(call, schemaCall.rules);
    return complete(call, value, isResolver);
  });
}

/** What a stand-in has under the field's name. A ref that holds an id has nothing, so that its resolver loads the record. */
function valueUnderName(call: FieldCall): unknown {
  const { blueprint } = call.described;
  const stored = call.storedValue();
  const isId =
    blueprint?.kind.name === "ref" &&
    !blueprint.get &&
    !isRecord(stored) &&
    !isThenable(stored) &&
    typeof stored !== "function";
  return isId ? undefined : stored;
}

function callResolver(call: FieldCall, resolver: Resolver): unknown {
  const { described, parent, args, context, info } = call;
  const needsStandIn =
    isElsewhere(described.blueprint) || (parent.$isDelegated ? isNameTaken(info) : isBehindRow(call));
  if (!needsStandIn) return callThrough(call, () => resolver(parent.$holder, args, context, info), true);
  const holder = standIn(parent.$holder as Fields, described.field.name, () => valueUnderName(call));
  return callThrough(call, () => after(adopt(resolver(holder, args, context, info)), objectBehind), true);
}

/** Serves a field from the value in its parent. A method is a resolver, as it is to graphql. */
export function serveStored(call: FieldCall, stored: unknown): unknown {
  const { parent, args, context, info } = call;
  if (typeof stored === "function")
    return callThrough(call, () => stored.call(parent.$holder, args, context, info), false);
  return after(adopt(stored), (value) => complete(call, value, false));
}

export function resolveField(call: FieldCall, resolver: Resolver | undefined): unknown {
  const { described, parent, access, reader, context } = call;
  if (described.source === "absent") return null;
  if (described.source === "polyKey") return polyKeyOf(parent.$type.container!, described.namedType);
  if (access && !access.visible) {
    if (described.deniesWithError)
      throw forbidden(reader.reads.settings.messagesIn(context), [[described.field.name]]);
    return null;
  }
  if (parent.$isDelegated && isElsewhere(described.blueprint)) throw delegatedMistake(described.where);
  return resolver ? callResolver(call, resolver) : serveStored(call, call.storedValue());
}
