// What becomes of a value that a handler responds with.
import type { Field } from "../../../src/definition/field.js";
import { CollisionError, describeIssue } from "../../../src/result/issue.js";
import { targetOf } from "../../../src/structures/ref.js";
import { after, type Eventually } from "../../../src/support/eventually.js";
import { isRecord } from "../../../src/support/values.js";
import type { Use } from "../route.js";
import { interact, type Visit } from "../visit.js";

/** Stands for a single record that does not exist for the actor. */
export const HIDDEN = Symbol("hidden");

/** A mistake of the server. Its message never holds a value. */
export function mistake({ route }: Visit, message: string, options?: ErrorOptions): Error {
  return new Error(`${route.name}: ${message}`, options);
}

/** Colliding such an object would quietly send `{}`. */
function isEnvelope(value: unknown, { parts }: Field): boolean {
  if (!isRecord(value)) return false;
  for (const { storedAs, name } of parts) if (storedAs in value || name in value) return false;
  return Object.keys(value).length > 0 && parts.some(({ compute }) => !compute);
}

/** Whether a read dropped records of the listed model: from the list itself, or from a list in its envelope. */
function hasDropped(field: Field, listed: string, given: unknown, read: unknown): boolean {
  if (Array.isArray(given) && Array.isArray(read)) {
    const [item] = field.parts;
    const isPage = !field.parent || (item?.kind.name === "ref" && targetOf(item).name === listed);
    return isPage && read.length < given.length;
  }
  if (field.kind.partsAre !== "field" || !isRecord(given) || !isRecord(read)) return false;
  return field.parts.some(
    (part) =>
      part.kind.partsAre !== undefined &&
      part.name in read &&
      hasDropped(part, listed, given[part.storedAs], read[part.name]),
  );
}

/** What the actor may see of a record or a list, or `HIDDEN`. Throws where the server is at fault. */
export function collideResponse(visit: Visit, use: Use, body: object): Eventually<unknown> {
  const { name, root } = use.definition;
  if (Array.isArray(body) ? body.some((item) => isEnvelope(item, root)) : isEnvelope(body, root)) {
    throw mistake(
      visit,
      `the response has none of the fields of ${name}. Give an envelope a model of its own, as "response".`,
    );
  }
  return after(interact(visit, use).collide(body, true), ({ ok, value, issues }) => {
    if (!ok) {
      if (issues[0]!.code === "forbidden") return HIDDEN;
      // Not a CollisionError itself, which an error handler would take for the client's mistake.
      throw mistake(visit, `the response does not fit ${name}: ${issues.map(describeIssue).join("; ")}.`, {
        cause: new CollisionError(issues),
      });
    }
    if (visit.route.list && hasDropped(root, visit.route.model.name, body, value)) {
      throw mistake(
        visit,
        "the list holds a record that is hidden from the actor, which paging would reveal. Leave it out in the store.",
      );
    }
    return value;
  });
}
