import { startRun } from "../../collide/collide.js";
import { type Details, type Outcome, refused } from "../../collide/outcome.js";
import type { Run } from "../../collide/run.js";
import type { Terms } from "../../collide/terms.js";
import { create, mayStore } from "../../collide/write/write.js";
import { FORBIDDEN } from "../../definition/refusal.js";
import { after, type Eventually } from "../../support/eventually.js";
import type { Acceptor } from "./accept.js";

/** Generated code keeps no record of its work. It ran no hook, so the reference can do it again unnoticed. */
class Replay implements Partial<Details> {
  private replayed: Partial<Details> | undefined;

  constructor(
    private readonly terms: Terms,
    private readonly data: unknown,
  ) {}

  private get details(): Partial<Details> | undefined {
    const terms = { ...this.terms, plan: { ...this.terms.plan, mayStore: true } };
    return (this.replayed ??= (create(startRun(terms, false), this.data) as Outcome).details);
  }

  traces(): ReturnType<Details["traces"]> {
    return this.details?.traces?.() ?? [];
  }

  stripped(): ReturnType<Details["stripped"]> {
    return this.details?.stripped?.() ?? [];
  }
}

const NO_FINDINGS: Outcome["findings"] = [];

/** A create that tries generated code first. */
export function createWith(accept: Acceptor, run: Run, data: unknown): Eventually<Outcome> {
  const { terms } = run;
  const value = accept(run, data);
  if (value === undefined) return create(startRun(terms, run.waits), data);
  const outcome = { value, findings: NO_FINDINGS, details: new Replay(terms, data) };
  if (terms.plan.mayStore === true) return outcome;
  return after(mayStore(run, value), (isStorable) =>
    isStorable ? outcome : { ...refused(FORBIDDEN), details: outcome.details },
  );
}
