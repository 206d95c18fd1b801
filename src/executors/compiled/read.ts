// The code that finds each record's view, and hands the record to the reader of that view.
import { readListed } from "../../collide/read/read.js";
import { depthAt, enter, type RecordReader } from "../../collide/read/reading.js";
import { closureReader, ownershipsOf, viewFinder } from "../../collide/read/record.js";
import { listOf } from "../../collide/read/structures.js";
import type { Answer, Ownership } from "../../definition/relations.js";
import { type Plan, viewFor } from "../../plan/plan.js";
import type { View } from "../../plan/view.js";
import { after } from "../../support/eventually.js";
import { nestingBelow } from "./fragments.js";
import { Program, quote } from "./program.js";
import { isObject, readThrough } from "./read-view.js";

/** A plan with no more `ownedBy` relations than this keeps a table of readers, one for each set of answers. */
const MOST_IN_TABLE = 3;

/** By their digit in an index of that table. */
const ANSWERS: readonly Answer[] = [undefined, true, false];

const viewReaders = new WeakMap<View, RecordReader>();

function readerOfView({ definition }: Plan, view: View): RecordReader {
  let reader = viewReaders.get(view);
  if (!reader) {
    const program = new Program();
    const statements = readThrough(program, definition, view);
    reader = program.build<RecordReader>(
      `return function (run, record, parent, key) { let value = record; ${statements} return value; };`,
    );
    viewReaders.set(view, reader);
  }
  return reader;
}

/** For relations of any sort, which may have to be waited for. */
function askingReader(plan: Plan): RecordReader {
  const findView = viewFinder(plan);
  return (run, record, parent, key) =>
    after(findView(run, enter(run, parent, key, record, plan.definition)), (view) =>
      readerOfView(plan, view)(run, record, parent, key),
    );
}

/** Statements that add the digit of one relation's answer to `digits`. Plain ids are compared on the spot. */
function askOwnership(program: Program, { steps, actorKey, answer }: Ownership): string {
  const shared = `${program.refer(ANSWERS)}.indexOf(${program.refer(answer)}(record, actor))`;
  if (steps.length > 1) return `digits = digits * 3 + ${shared};`;
  return `{
    const mine = actor?.[${quote(actorKey)}];
    const owner = mine == null || mine === "" || record.constructor !== Object ? undefined : record[${quote(steps[0]!)}];
    const arePlain = typeof mine === "string" ? typeof owner === "string" && owner !== "" : Number.isFinite(mine) && Number.isFinite(owner);
    digits = digits * 3 + (arePlain ? (owner === mine ? 1 : 2) : mine == null ? 2 : ${shared});
  }`;
}

/** Statements that replace `value`, which is the `record` at `key` of `parent`, by what is read of it. */
function readRecord(program: Program, plan: Plan): string {
  const ownerships = ownershipsOf(plan);
  if (!ownerships || ownerships.length > MOST_IN_TABLE)
    return `value = ${program.refer(askingReader(plan))}(run, record, parent, key);`;

  const viewAt = (digits: number): View =>
    viewFor(
      plan,
      ownerships.map((_, at) => ANSWERS[Math.floor(digits / 3 ** (ownerships.length - 1 - at)) % 3]),
    );
  const table = Array.from<RecordReader | undefined>({ length: 3 ** ownerships.length });
  const fill = (digits: number): RecordReader => (table[digits] = readerOfView(plan, viewAt(digits)));
  // Where there are no more than two likely views, they are written out, which saves a call for each record.
  const likely = [[0], [2, 1]][ownerships.length] ?? [];
  return `let digits = 0;
    ${ownerships.map((ownership) => askOwnership(program, ownership)).join("\n")}
    ${likely.map((digits) => `if (digits === ${digits}) { ${readThrough(program, plan.definition, viewAt(digits))} } else`).join("\n")}
    value = (${program.refer(table)}[digits] ?? ${program.refer(fill)}(digits))(run, record, parent, key);`;
}

/** Generates the reader for a plan. */
export function generateReader(plan: Plan): RecordReader {
  const program = new Program();
  const statements = readRecord(program, plan);
  const reference = program.refer(closureReader(plan));
  const needsReference = (key: string): string =>
    `run.unhooked || run.terms.stored !== undefined ||
      ${program.refer(depthAt)}(parent, ${key}) + ${nestingBelow(plan.definition.root)} >= run.limits.depth`;
  return program.build(`function read(run, record, parent, key) {
      if (${needsReference("key")}) return ${reference}(run, record, parent, key);
      const actor = run.terms.actor;
      let value = record;
      ${statements}
      return value;
    }
    read.list = function readList(run, records, parent) {
      const actor = run.terms.actor, waits = run.waits, isUsual = !(${needsReference("0")});
      const items = new Array(records.length);
      let irregular = false;
      for (let key = 0; key < items.length; key++) {
        const record = records[key];
        let value = record;
        if (isUsual && ${isObject(program, "record")}) { ${statements} }
        else value = ${program.refer(readListed)}(run, ${reference}, record, parent, key);
        if (value === undefined || (waits && value instanceof Promise)) irregular = true;
        items[key] = value;
      }
      return irregular ? ${program.refer(listOf)}(run, items) : items;
    };
    return read;`);
}
