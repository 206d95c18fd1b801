// The code that finds each record's view, and hands the record to the reader of that view.
import { readListed } from "../../collide/read/read.js";
import { enter, type RecordReader } from "../../collide/read/reading.js";
import { ownershipsOf, viewFinder } from "../../collide/read/record.js";
import { listOf } from "../../collide/read/structures.js";
import type { Answer, Ownership } from "../../definition/relations.js";
import { type Plan, viewFor } from "../../plan/plan.js";
import type { View } from "../../plan/view.js";
import { after } from "../../support/eventually.js";
import { Program, quote } from "./program.js";
import { generateViewReader, isObject } from "./read-view.js";

/** A plan with no more `ownedBy` relations than this keeps a table of readers, one for each set of answers. */
const MOST_IN_TABLE = 3;

/** By their digit in an index of that table. */
const ANSWERS: readonly Answer[] = [undefined, true, false];

const viewReaders = new WeakMap<View, RecordReader>();

function readerOfView({ definition }: Plan, view: View): RecordReader {
  let reader = viewReaders.get(view);
  if (!reader) viewReaders.set(view, (reader = generateViewReader(definition, view)));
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
    const owner = mine == null || mine === "" ? undefined : record[${quote(steps[0]!)}];
    const arePlain = typeof mine === "string" ? typeof owner === "string" && owner !== "" : Number.isFinite(mine) && Number.isFinite(owner);
    digits = digits * 3 + (arePlain ? (owner === mine ? 1 : 2) : mine == null ? 2 : ${shared});
  }`;
}

function tableReader(program: Program, plan: Plan, ownerships: readonly Ownership[]): string {
  const table = Array.from<RecordReader | undefined>({ length: 3 ** ownerships.length });
  const fill = (digits: number): RecordReader => {
    const answers = ownerships.map(
      (_, at) => ANSWERS[Math.floor(digits / 3 ** (ownerships.length - 1 - at)) % 3],
    );
    return (table[digits] = readerOfView(plan, viewFor(plan, answers)));
  };
  return `function (run, record, parent, key) {
    const actor = run.terms.actor;
    let digits = 0;
    ${ownerships.map((ownership) => askOwnership(program, ownership)).join("\n")}
    return (${program.refer(table)}[digits] ?? ${program.refer(fill)}(digits))(run, record, parent, key);
  }`;
}

/** Generates the reader for a plan. */
export function generateReader(plan: Plan): RecordReader {
  const program = new Program();
  const ownerships = ownershipsOf(plan);
  const hasTable = ownerships !== undefined && ownerships.length <= MOST_IN_TABLE;
  return program.build(`const read = ${hasTable ? tableReader(program, plan, ownerships) : program.refer(askingReader(plan))};
    read.list = function readRecords(run, records, place) {
      const items = new Array(records.length);
      let irregular = false;
      for (let index = 0; index < items.length; index++) {
        const record = records[index];
        const item = ${isObject(program, "record")}
          ? read(run, record, place, index)
          : ${program.refer(readListed)}(run, read, record, place, index);
        if (item === undefined || item instanceof Promise) irregular = true;
        items[index] = item;
      }
      return irregular ? ${program.refer(listOf)}(run, items) : items;
    };
    return read;`);
}
