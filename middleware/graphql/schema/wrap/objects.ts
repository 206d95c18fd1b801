// Turns the objects in a result into guarded parents, and drops the records that are hidden.
import { defaultTypeResolver, type GraphQLAbstractType, isAbstractType } from "graphql";
import {
  type Access,
  adopt,
  after,
  type Eventually,
  type Fields,
  isRecord,
  type Place,
} from "../../../../src/adapter/index.js";
import { aliasesIn, delegatedMistake, sealedRecord } from "../../delegation.js";
import { badResult, notARecord } from "../../errors.js";
import { mapResult } from "../../results.js";
import type { DescribedType } from "../description.js";
import type { FieldCall } from "./call.js";
import { GuardedParent } from "./parent.js";
import type { Reader } from "./reader.js";

/** Asks the schema's own `resolveType` and `isTypeOf`, which get the value whole. Their errors would print it. */
export function chooseType(
  call: FieldCall,
  candidates: readonly DescribedType[],
  abstract: GraphQLAbstractType | undefined,
  value: unknown,
): Eventually<DescribedType> {
  const { described, context, info } = call;
  const refuse = (): never => {
    const names = candidates.map(({ type }) => type.name);
    throw badResult(described.where, `must be of type ${names.join(" or ")}`);
  };
  const confirm = (chosen: DescribedType = refuse()): Eventually<DescribedType> => {
    const { isTypeOf } = chosen.type;
    return isTypeOf ? after(adopt(isTypeOf(value, context, info)), (is) => (is ? chosen : refuse())) : chosen;
  };
  if (!abstract) return confirm(candidates[0]);
  if (call.isDelegated(value) && aliasesIn(info).has("__typename")) throw delegatedMistake(described.where);
  const resolveType = abstract.resolveType ?? defaultTypeResolver;
  const name = resolveType(value, context, info, info.schema.getType(abstract.name) as GraphQLAbstractType);
  return after(adopt(name), (found) => confirm(candidates.find(({ type }) => type.name === found)));
}

function parentIfVisible(
  type: DescribedType,
  reader: Reader,
  record: Fields,
  isDelegated: boolean,
  place: Place | undefined,
  access: Access,
): GuardedParent | undefined {
  return access.visible ? new GuardedParent(type, reader, record, isDelegated, access, place) : undefined;
}

/** A record, which is at `key` of `parent` unless it stands alone. Undefined if it does not exist for the actor. */
export function enterRecord(
  call: FieldCall,
  type: DescribedType,
  record: Fields,
  parent?: Place,
  key?: string | number,
): Eventually<GuardedParent | undefined> {
  const { reader } = call;
  const isDelegated = call.isDelegated(record);
  const forHooks = isDelegated ? sealedRecord(type.type.name) : record;
  const place =
    parent || isDelegated ? reader.fields.enterRecord(type.definition!, forHooks, parent, key) : undefined;
  const access = reader.fields.accessTo(type.definition!, forHooks, parent, key);
  if (!(access instanceof Promise)) return parentIfVisible(type, reader, record, isDelegated, place, access);
  // Bound, since a closure here would cost every record an allocation, also those that do not wait.
  return after(access, parentIfVisible.bind(null, type, reader, record, isDelegated, place));
}

function enterObject(call: FieldCall, type: DescribedType, value: unknown): Eventually<unknown> {
  if (!type.definition) return new GuardedParent(type, call.reader, value, call.isDelegated(value));
  if (!isRecord(value)) throw notARecord(call.described.where);
  if (call.described.depth > 0) call.reader.fields.countItems(1);
  return enterRecord(call, type, value);
}

/** For objects that no blueprint leads to. Each is judged by the model of its own type, if that has one. */
export function enterObjects(call: FieldCall, result: unknown): Eventually<unknown> {
  if (result == null) return null;
  const { described, reader } = call;
  const { members, namedType } = described;
  const abstract = isAbstractType(namedType) ? namedType : undefined;
  const only = abstract || members[0]!.type.isTypeOf ? undefined : members[0];
  const enter = only
    ? (value: unknown) => enterObject(call, only, value)
    : (value: unknown) =>
        after(chooseType(call, members, abstract, value), (type) => enterObject(call, type, value));
  const model = members.find(({ definition }) => definition)?.definition;
  const started = model && reader.start(model);
  // The items are looked at now, not after the actor, so that none is rejected with no one listening.
  return mapResult(described, result, started ? (value) => after(started, () => enter(value)) : enter);
}
