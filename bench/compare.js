import assert from "node:assert/strict";
import { do_not_optimize, measure } from "mitata";

const ROUNDS = 7;
const NANOSECONDS_EACH = 120e6;

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function duration(nanoseconds) {
  const [size, unit] = nanoseconds >= 1e6 ? [1e6, "ms"] : nanoseconds >= 1e3 ? [1e3, "µs"] : [1, "ns"];
  return `${(nanoseconds / size).toPrecision(3)} ${unit}`;
}

export function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  console.log(`\n${title}`);
  for (const row of rows) {
    console.log(
      `  ${row.map((cell, at) => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))).join("   ")}`,
    );
  }
}

/** The median time of each job. They take turns, so that a slow moment of the machine hits all alike. */
export async function timeInTurns(jobs) {
  const samples = jobs.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, job] of jobs.entries()) {
      const stats = await measure(() => do_not_optimize(job()), {
        min_cpu_time: NANOSECONDS_EACH,
        min_samples: 3,
      });
      samples[at].push(stats.p50);
    }
  }
  return samples.map(median);
}

/** Checks that all contenders give the same output, and prints their times as multiples of the first one's. */
export async function compare(title, contenders) {
  const entries = Object.entries(contenders);
  const outputOf = (job) => JSON.parse(JSON.stringify(job()));
  for (const [name, job] of entries) {
    assert.deepEqual(outputOf(job), outputOf(entries[0][1]), `${title}: ${name} gives another output`);
  }
  const times = await timeInTurns(entries.map(([, job]) => job));
  printTable(
    title,
    entries.map(([name], at) => [name, duration(times[at]), `${(times[at] / times[0]).toFixed(2)}×`]),
  );
}
