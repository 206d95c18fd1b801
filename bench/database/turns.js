import { do_not_optimize } from "mitata";
import { duration, median, printTable } from "../compare.js";
import { actors } from "./table.js";

const WARM_UP = 10;

/** The mean time of a call in one turn, so that it includes the collection of the job's garbage. */
async function timeTurn(job, start, calls) {
  const began = process.hrtime.bigint();
  for (let call = start; call < start + calls; call++) {
    const result = job(actors[call % actors.length]);
    // An `await` of what is no promise would be a good part of a condition's time.
    do_not_optimize(result.then ? await result : result);
  }
  return Number(process.hrtime.bigint() - began) / calls;
}

function shuffled(items) {
  return items
    .map((item) => ({ item, rank: Math.random() }))
    .toSorted((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

function quartiles(values, format) {
  const sorted = values.toSorted((a, b) => a - b);
  return [1, 3].map((quarter) => format(sorted[(sorted.length * quarter) >> 2])).join("–");
}

/**
 * Prints the jobs' times, and their ratios to the first one's. In a round all serve the same actors, in short turns,
 * so that a busy machine slows all alike, and in a new order, so that none always follows the same other.
 */
export async function compareInTurns(title, jobs, { rounds, calls }) {
  const entrants = Object.entries(jobs).map(([name, job]) => ({ name, job, times: [] }));
  for (let round = 0; round < WARM_UP + rounds; round++) {
    for (const { job, times } of shuffled(entrants)) {
      const time = await timeTurn(job, round * calls, calls);
      if (round >= WARM_UP) times.push(time);
    }
  }
  const fixed = (ratio) => ratio.toFixed(2);
  const rows = entrants.map(({ name, times }) => {
    // Round by round, since the machine's speed may change between one round and the next.
    const ratios = times.map((time, round) => time / entrants[0].times[round]);
    const time = [duration(median(times)), quartiles(times, duration)];
    return [name, ...time, `${fixed(median(ratios))}×`, quartiles(ratios, fixed)];
  });
  printTable(title, [["", "median", "quartiles", "ratio", "quartiles"], ...rows]);
}
