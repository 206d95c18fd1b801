import type { Field } from "../../definition/field.js";
import { FORBIDDEN, NOT_AN_OBJECT, Refusal } from "../../definition/refusal.js";
import { unwrapped } from "../../rows/row.js";
import { after, type Eventually } from "../../support/eventually.js";
import { spendItems } from "../../support/limits.js";
import type { Path } from "../../support/path.js";
import { isRecord } from "../../support/values.js";
import { type Finding, type Outcome, refused, type Trace } from "../outcome.js";
import { enter, type Place, type Reading, type RecordReader } from "./reading.js";
import { listOf } from "./structures.js";
import { refuse } from "./value.js";

/** Reads one entry of a list of records. */
export function readListed(
  run: Reading,
  reader: RecordReader,
  entry: unknown,
  place: Place,
  index: number,
): Eventually<unknown> {
  const record = unwrapped(entry);
  if (isRecord(record)) return reader(run, record, place, index);
  return record == null ? undefined : refuse(run, NOT_AN_OBJECT);
}

function readList(run: Reading, reader: RecordReader, records: readonly unknown[]): Eventually<unknown[]> {
  spendItems(run, records.length);
  const place = enter(run, undefined, undefined);
  if (reader.list) return reader.list(run, records, place);
  return listOf(
    run,
    [...records].map((record, index) => readListed(run, reader, record, place, index)),
  );
}

/** Walks the output of a read for its traces and its findings. Paths lead into the data that was given. */
function survey(run: Reading, output: unknown, traces: Trace[] | undefined): Finding[] {
  const findings: Finding[] = [];
  const { root } = run.terms.plan.definition;
  const indexIn = (list: unknown, key: string | number): string | number =>
    run.notes.gaps?.get(list)?.[key as number] ?? key;

  const visit = (field: Field, value: unknown, path: Path): void => {
    const at = field === root ? undefined : traces?.push({ path, field, value });
    const before = findings.length;
    if (value instanceof Refusal) findings.push({ path, refusal: value });
    else if (value !== null) {
      for (const [key, part, partValue] of field.kind.partsOf?.(field, value as never) ?? []) {
        if (traces || findings.length < run.limits.issues)
          visit(part, partValue, [...path, indexIn(value, key)]);
      }
    }
    if (at && findings.length > before) traces![at - 1] = { path, field, value: undefined };
  };

  if (Array.isArray(output)) output.forEach((record, index) => visit(root, record, [indexIn(output, index)]));
  else visit(root, output, []);
  return findings;
}

/** Collides a record, or a list of records, in a read scope. */
export function read(run: Reading, given: unknown): Eventually<Outcome> {
  const data = unwrapped(given);
  const isList = Array.isArray(data);
  if (!isList && !isRecord(data)) return refused(NOT_AN_OBJECT);
  const reader = run.readerFor(run.terms.plan);
  const output = isList ? readList(run, reader, data) : reader(run, data, undefined, undefined);
  return after(output, (value): Outcome => {
    if (value === undefined) return refused(FORBIDDEN);
    const traces = (): Trace[] => {
      const found: Trace[] = [];
      survey(run, value, found);
      return found;
    };
    return {
      value,
      findings: run.notes.hasRefusal ? survey(run, value, undefined) : [],
      details: { traces },
    };
  });
}
