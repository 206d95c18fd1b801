import type { Executor } from "../../collide/collide.js";
import type { RecordReader } from "../../collide/read/reading.js";
import { viewFor } from "../../plan/plan.js";
import { executor as closures } from "../closures.js";
import { type Acceptor, generateAcceptor } from "./accept.js";
import { createWith } from "./create.js";
import { canGenerate } from "./program.js";
import { generateReader } from "./read.js";

const generated: Executor = {
  readerFor: (plan) => (plan.compiled ??= generateReader(plan)) as RecordReader,
  create(run, data) {
    const { plan } = run.terms;
    return createWith((plan.compiled ??= generateAcceptor(viewFor(plan, [])[0])) as Acceptor, run, data);
  },
};

/** The fast path. Package conditions choose it as `#executor` in Node alone. */
export const executor: Executor = canGenerate() ? generated : closures;
