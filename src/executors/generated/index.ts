import type { Executor } from "../../collide/collide.js";
import type { RecordReader } from "../../collide/read/reading.js";
import { type Plan, viewFor } from "../../plan/plan.js";
import { executor as closures } from "../closures.js";
import { type Acceptor, generateAcceptor } from "./accept.js";
import { createWith } from "./create.js";
import { canGenerate } from "./program.js";
import { generateReader } from "./read.js";

const readers = new WeakMap<Plan, RecordReader>();
const acceptors = new WeakMap<Plan, Acceptor>();

const generated: Executor = {
  readerFor(plan) {
    let reader = readers.get(plan);
    if (!reader) readers.set(plan, (reader = generateReader(plan)));
    return reader;
  },
  create(run, data) {
    const { plan } = run.terms;
    let acceptor = acceptors.get(plan);
    if (!acceptor) acceptors.set(plan, (acceptor = generateAcceptor(viewFor(plan, [])[0])));
    return createWith(acceptor, run, data);
  },
};

/** The fast path. Package conditions choose it as `#executor` in Node alone. */
export const executor: Executor = canGenerate() ? generated : closures;
