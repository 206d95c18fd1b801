import type { Executor } from "../collide/collide.js";
import type { RecordReader } from "../collide/read/reading.js";
import { closureReader } from "../collide/read/record.js";
import { create } from "../collide/write/write.js";

/** Runs everywhere, and is the reference. Package conditions choose it as `#executor` outside Node. */
export const executor: Executor = {
  readerFor: (plan) => (plan.compiled ??= closureReader(plan)) as RecordReader,
  create,
};
