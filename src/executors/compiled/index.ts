import type { Executor } from "../../collide/collide.js";
import type { RecordReader } from "../../collide/read/reading.js";
import { closureReader } from "../../collide/read/record.js";
import { type Plan, viewFor } from "../../plan/plan.js";
import { executor as closures } from "../closures.js";
import { type Acceptor, generateAcceptor } from "./accept.js";
import { createWith } from "./create.js";
import { canGenerate } from "./program.js";
import { generateReader } from "./read.js";

/** A model gets code for this many plans at their first use. */
const EAGER_PLANS = 200;
/** Any further plan has to be used this often first. */
const USES_TO_EARN_CODE = 20;

const counts = new WeakMap<object, number>();

function count(what: object): number {
  const counted = (counts.get(what) ?? 0) + 1;
  counts.set(what, counted);
  return counted;
}

/** Code takes far longer to make than a record takes to read, and V8 is slow to free it. One-off role sets go without. */
function isWorthGenerating(plan: Plan): boolean {
  return count(plan.definition) <= EAGER_PLANS || count(plan) >= USES_TO_EARN_CODE;
}

const generated: Executor = {
  readerFor(plan) {
    if (!plan.compiled && !isWorthGenerating(plan)) return closureReader(plan);
    return (plan.compiled ??= generateReader(plan)) as RecordReader;
  },
  create(run, data) {
    const { plan } = run.terms;
    if (!plan.compiled && !isWorthGenerating(plan)) return closures.create(run, data);
    return createWith((plan.compiled ??= generateAcceptor(viewFor(plan, [])[0])) as Acceptor, run, data);
  },
};

/** The fast path. Package conditions choose it as `#executor` in Node alone. */
export const executor: Executor = canGenerate() ? generated : closures;
