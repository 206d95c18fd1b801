// Collides a wrapper's whole result, where no guarded schema reads it field by field.
import { getNamedType, type GraphQLResolveInfo, isAbstractType, isLeafType } from "graphql";
import {
  after,
  type Definition,
  type Eventually,
  type Fields,
  isRecord,
  namesReadIn,
  sameData,
} from "../../../src/adapter/index.js";
import { hasOwnLeaves } from "../blueprints.js";
import { aliasesIn, delegatedMistake } from "../delegation.js";
import { notARecord } from "../errors.js";
import { respondentAt } from "../respondent.js";
import { isCustomScalar, isHidden, mapResult, type ResultShape, unprinted } from "../results.js";
import { fieldReaderFor } from "../settings.js";
import type { Call } from "../types.js";
import { delegationTestFor } from "./delegated.js";
import { mapJsonRecords } from "./json-scalar.js";
import { checkMember } from "./members.js";
import type { Rule } from "./rule.js";

/** The result as the actor may read it. Undefined for a single record that is hidden. */
export function respond(rule: Rule, shape: ResultShape, result: unknown, call: Call): Eventually<unknown> {
  if (rule.response === false || result == null) return result ?? null;
  const [, , context, info] = call;
  const type = getNamedType(info.returnType);
  const scalars = { ...shape, holdsRecords: false };
  if (isLeafType(type) && !isCustomScalar(type)) return unprinted(scalars, type, result);

  const { settings, definition, readScope, response = definition } = rule;
  const respondent = respondentAt(info);
  const isDelegated = delegationTestFor(call);
  return after(respondent ? respondent.actor : settings.actorIn(context, info), (actor) => {
    // Read as behind a ref, so that a scope which `response` lacks still holds for the records inside.
    const reader = fieldReaderFor(settings, definition, { actor, scope: readScope, context });
    const readRecord = reader.recordsOf(response);
    const read = (record: Fields): Eventually<Fields | undefined> => {
      if (record !== result) reader.countItems(1);
      if (isDelegated(record) && !isReadByOwnNames(response, info)) throw delegatedMistake(shape.where);
      return readRecord(record) as Eventually<Fields | undefined>;
    };
    if (isCustomScalar(type)) {
      const collided = mapJsonRecords(shape, type, result, read);
      return after(collided, (value) => (isHidden(value) ? value : unprinted(scalars, type, value)));
    }

    return mapResult(shape, result, (record) => {
      if (!isRecord(record)) throw notARecord(shape.where);
      // graphql tells the members of a union or an interface by it.
      const { __typename } = record;
      return after(read(record), (value) => {
        const named = value && typeof __typename === "string" ? { ...value, __typename } : value;
        return isAbstractType(type) ? checkMember(type, response, { record, read: named }, call) : named;
      });
    });
  });
}

/** What the parent holds for a JSON field of the wrapper's own model, if the result is just that. It is no record. */
export function ownJsonIn({ definition }: Rule, result: unknown, [parent, , , info]: Call): unknown {
  const blueprint = definition.root.parts.find(({ name }) => name === info.fieldName);
  if (!blueprint || !hasOwnLeaves(blueprint) || !info.path.prev || !isRecord(parent)) return undefined;
  if (!isCustomScalar(getNamedType(info.returnType))) return undefined;
  const held = parent[blueprint.name] ?? parent[blueprint.storedAs];
  return held === result || sameData(result, held) ? held : undefined;
}

/** Whether all that a model reads of a delegated record is fields under their names, and no alias is one of those. */
function isReadByOwnNames(model: Definition, info: GraphQLResolveInfo): boolean {
  const names = namesReadIn(model);
  return !!names && ![...aliasesIn(info)].some((alias) => names.has(alias) || alias === "__typename");
}
