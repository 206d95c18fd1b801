import type { Field } from "../../definition/field.js";
import type { Definition } from "../../model/definition.js";
import type { Plan } from "../../plan/plan.js";
import type { Eventually } from "../../support/eventually.js";
import { checkDepth, spendItems } from "../../support/limits.js";
import type { Trail } from "../../support/path.js";
import type { Fields } from "../../support/values.js";
import type { Answers } from "../relations.js";
import type { Run } from "../run.js";
import type { Terms } from "../terms.js";

export interface RecordReader {
  /** Reads one stored record at `key` of `parent`, or gives undefined if it does not exist for the actor. */
  (
    run: Reading,
    record: Fields,
    parent: Place | undefined,
    key: string | number | undefined,
  ): Eventually<unknown>;
  /** A faster way through a list of records, if the executor has one. */
  readonly list?: (run: Reading, records: readonly unknown[], place: Place) => Eventually<unknown[]>;
}

/**
 * The state of one read. While it lasts, a value that is refused stands in the output as its `Refusal`,
 * so that issues come out in blueprint order however long each hook takes.
 */
export interface Reading extends Run {
  /** The executor's reader for a plan. */
  readonly readerFor: (plan: Plan) => RecordReader;
  /** Values are under their field names and past `get`: a draft's `existing`, or a default. */
  readonly unhooked: boolean;
  /** A value that is refused is left out, with no issue. */
  readonly lenient: boolean;
  /** What `get` gave, by path, where one stored value is read more than once. */
  readonly gotten: Map<string, Eventually<unknown>> | undefined;
  /** What is noted on the way. Runs that are derived from this one share it. */
  readonly notes: {
    hasRefusal: boolean;
    /** For each list that dropped items: the stored index of each item that is left. */
    gaps?: Map<unknown, number[]>;
    /** What the relations answered, by model and record. */
    answers?: Map<Definition, Map<object, Answers>>;
  };
}

/** A structure or a record that is being read. */
export interface Place extends Trail {
  readonly parent: Place | undefined;
  /** The length of its path, less the steps inside trees. */
  readonly depth: number;
  /** The length of its path from the nearest record. */
  readonly depthInRecord: number;
  /** The nearest model's stored record, and that model. Undefined for a list of records. */
  readonly record: Fields | undefined;
  readonly definition: Definition | undefined;
}

export function startReading(terms: Terms, waits: boolean, readerFor: Reading["readerFor"]): Reading {
  const { limits } = terms;
  return {
    terms,
    waits,
    limits,
    itemsLeft: limits.items,
    readerFor,
    unhooked: false,
    lenient: false,
    gotten: undefined,
    notes: { hasRefusal: false },
  };
}

/** The length of the path to `key` of `parent`. */
export function depthAt(
  parent: { readonly depth: number } | undefined,
  key: string | number | undefined,
): number {
  return (parent?.depth ?? 0) + (key === undefined ? 0 : 1);
}

/** Steps into the structure at `key` of `parent`; with `record`, into a record of that model. */
export function enter(
  run: Run,
  parent: Place | undefined,
  key: string | number | undefined,
  record?: Fields,
  definition = parent?.definition,
): Place {
  const depth = depthAt(parent, key);
  checkDepth(run, depth);
  const depthInRecord = record ? 0 : (parent?.depthInRecord ?? 0) + 1;
  return { parent, key, depth, depthInRecord, record: record ?? parent?.record, definition };
}

/** Steps into the structure of `field`, at `key` of `parent`. */
export function enterPart(run: Run, field: Field, parent: Place, key: string | number | undefined): Place {
  if (!field.isInTree) return enter(run, parent, key);
  // A tree's depth counts from its own record, as on a write: what a create took must be readable in any list.
  const depthInRecord = parent.depthInRecord + 1;
  checkDepth(run, depthInRecord);
  if (field.repeats && field.position === "field") spendItems(run, 1);
  return { ...parent, parent, key, depthInRecord };
}
