import { isMarked, objectsIn } from "../delegation.js";
import { objectBehind } from "../stand-in.js";
import type { Call } from "../types.js";
import { schemaCallAt } from "./marks.js";

/** Gives the test of whether a record is another schema's answer, or a part of a parent that is. */
export function delegationTestFor([given, , , info]: Call): (record: object) => boolean {
  const parent = objectBehind(given);
  const inParent = schemaCallAt(info)?.isParentDelegated || isMarked(parent) ? objectsIn(parent) : undefined;
  return (record) => isMarked(record) || !!inParent?.has(record);
}
