import type { Field } from "../../definition/field.js";
import { FORBIDDEN, NOT_AN_OBJECT, Refusal } from "../../definition/refusal.js";
import { after, type Eventually } from "../../support/eventually.js";
import { spendItems } from "../../support/limits.js";
import type { Path } from "../../support/path.js";
import { isRecord } from "../../support/values.js";
import { type Finding, type Outcome, refused, type Trace } from "../outcome.js";
import { enter, nestingOf, type Reading } from "./reading.js";
import { listOf } from "./structures.js";
import { refuse } from "./value.js";

function readList(run: Reading, records: readonly unknown[]): Eventually<unknown[]> {
  spendItems(run, records.length);
  const reader = run.readerFor(run.terms.plan);
  const place = enter(run, undefined, undefined);
  const items: unknown[] = [];
  let isComplete = true;
  for (let index = 0; index < records.length; index++) {
    const record = records[index];
    const item = isRecord(record)
      ? reader(run, record, place, index)
      : record == null
        ? undefined
        : refuse(run, NOT_AN_OBJECT);
    if (item === undefined || item instanceof Promise) isComplete = false;
    items.push(item);
  }
  return isComplete ? items : listOf(run, items);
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
      for (const [key, part, partValue] of nestingOf(field).partsOf?.(field, value as never) ?? []) {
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
export function read(run: Reading, data: unknown): Eventually<Outcome> {
  const isList = Array.isArray(data);
  if (!isList && !isRecord(data)) return refused(NOT_AN_OBJECT);
  const output = isList
    ? readList(run, data)
    : run.readerFor(run.terms.plan)(run, data, undefined, undefined);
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
