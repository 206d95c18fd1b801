// Collides a wrapper's whole result, where no guarded schema reads it field by field.
import { getNamedType, type GraphQLResolveInfo, isAbstractType, isLeafType } from "graphql";
import { after, type Eventually, type Fields, isRecord, namesReadIn } from "../../../src/adapter/index.js";
import { aliasesIn, delegatedMistake, isDelegated } from "../delegation.js";
import { notARecord } from "../errors.js";
import { respondentAt } from "../respondent.js";
import { isCustomScalar, isHidden, mapResult, type ResultShape, unprinted } from "../results.js";
import { fieldReaderFor } from "../settings.js";
import { mapJsonRecords } from "./json-scalar.js";
import { checkMember } from "./members.js";
import type { Rule } from "./rule.js";

/** The result as the actor may read it. Undefined for a single record that is hidden. */
export function respond(
  rule: Rule,
  shape: ResultShape,
  result: unknown,
  context: unknown,
  info: GraphQLResolveInfo,
): Eventually<unknown> {
  if (rule.response === false || result == null) return result ?? null;
  const type = getNamedType(info.returnType);
  const scalars = { ...shape, holdsRecords: false };
  if (isLeafType(type) && !isCustomScalar(type)) return unprinted(scalars, type, result);

  const { settings, definition, readScope, response = definition } = rule;
  const respondent = respondentAt(info);
  return after(respondent ? respondent.actor : settings.actorIn(context, info), (actor) => {
    // Read as behind a ref, so that a scope which `response` lacks still holds for the records inside.
    const reader = fieldReaderFor(settings, definition, { actor, scope: readScope, context });
    const readRecord = reader.recordsOf(response);
    const read = (record: Fields): Eventually<unknown> => {
      if (shape.depth > 0) reader.countItems(1);
      if (!isDelegated(record)) return readRecord(record);
      const names = namesReadIn(response);
      if (!names || [...aliasesIn(info)].some((alias) => names.has(alias)))
        throw delegatedMistake(shape.where);
      return readRecord(record);
    };
    if (isCustomScalar(type)) {
      const collided = mapJsonRecords(shape, type, result, read);
      return after(collided, (value) => (isHidden(value) ? value : unprinted(scalars, type, value)));
    }

    return mapResult(shape, result, (record) => {
      if (!isRecord(record)) throw notARecord(shape.where);
      return after(read(record), (value) =>
        isAbstractType(type) ? checkMember({ type, response, context, info }, record, value) : value,
      );
    });
  });
}
