import { executor } from "#executor";
import { isPathOpen, leafPaths } from "../collide/can.js";
import { collide, startRun } from "../collide/collide.js";
import type { Outcome } from "../collide/outcome.js";
import { type Answers, viewOfExisting } from "../collide/relations.js";
import type { Terms } from "../collide/terms.js";
import type { StandardResult, StandardSchema } from "../definition/standard-schema.js";
import type { Definition } from "../model/definition.js";
import { type Plan, planFor } from "../plan/plan.js";
import { type Queryable, queryablesOf } from "../plan/queries.js";
import type { View } from "../plan/view.js";
import { type Collision, CollisionResult } from "../result/collision.js";
import type { Messages } from "../result/issue.js";
import { after, type Eventually } from "../support/eventually.js";
import { type PathArgument, segmentsOf } from "../support/path.js";
import { termsOf } from "./interaction-options.js";
import type { InteractionOptions } from "./interaction-types.js";

/** An interaction as the other entry points see it. */
export class InteractionState {
  readonly terms: Terms;
  readonly messages: Messages | undefined;
  private known: Answers | undefined;

  constructor(definition: Definition, options: InteractionOptions) {
    this.terms = termsOf(definition, options);
    this.messages = options.messages;
  }

  /** What the relations of `existing` have answered so far. Each runs once for an interaction. */
  get answers(): Answers {
    return (this.known ??= new Map());
  }

  /** The plan by which this actor reads: this one in a read scope, else that of `read`. */
  get readPlan(): Plan {
    const { plan, actor } = this.terms;
    return plan.base === "read" ? plan : planFor(plan.definition, ["read"], actor);
  }

  get queryables(): ReadonlyMap<string, Queryable> {
    return queryablesOf(this.readPlan);
  }

  /** A promise only if `waits` and a hook returned one. */
  collide(
    data: unknown,
    waits: boolean,
    terms = this.terms,
    messages = this.messages,
  ): Eventually<Collision> {
    const outcome = collide(executor, terms, data, waits, this);
    return outcome instanceof Promise
      ? outcome.then(this.collisionOf.bind(this, messages))
      : this.collisionOf(messages, outcome);
  }

  private collisionOf(messages: Messages | undefined, outcome: Outcome): Collision {
    return new CollisionResult(outcome, this.terms.limits.issues, messages) as Collision;
  }

  /** The view of `existing`. A promise only if `waits` and a relation returned one. */
  view(waits: boolean, plan = this.terms.plan): Eventually<View> {
    return viewOfExisting(startRun(this.terms, waits), plan, this.answers);
  }
}

// All state is private, so that printing an interaction shows neither the actor nor the stored record.
export class ModelInteraction implements StandardSchema {
  readonly #state: InteractionState;

  constructor(definition: Definition, options: InteractionOptions) {
    this.#state = new InteractionState(definition, options);
  }

  static stateOf(interaction: unknown): InteractionState {
    if (interaction instanceof ModelInteraction) return interaction.#state;
    throw new TypeError("This is not an interaction. Make one with Model.interact({ actor, scope }).");
  }

  collide(data?: unknown): Collision {
    return this.#state.collide(data, false) as Collision;
  }

  async collideAsync(data?: unknown): Promise<Collision> {
    return this.#state.collide(data, true);
  }

  can(path?: PathArgument): boolean {
    const { terms } = this.#state;
    const [record] = this.#state.view(false) as View;
    if (path === undefined) return record.visible;
    return path.length > 0 && isPathOpen(startRun(terms, false), record, segmentsOf(path), terms.existing);
  }

  fields(): string[] {
    return leafPaths(this.#state.terms.plan.definition.fields).filter((path) => this.can(path));
  }

  canQuery(path: PathArgument): boolean {
    return this.#state.queryables.has(segmentsOf(path).join("."));
  }

  queryable(): string[] {
    return [...this.#state.queryables.keys()];
  }

  async settled(): Promise<this> {
    const state = this.#state;
    // An update also asks what the actor reads.
    const plans =
      state.terms.plan.base === "update" ? [state.terms.plan, state.readPlan] : [state.terms.plan];
    await Promise.all(plans.map(async (plan) => state.view(true, plan)));
    return this;
  }

  get "~standard"(): StandardSchema["~standard"] {
    const result = ({ ok, value, issues }: Collision): StandardResult<unknown> =>
      ok ? { value } : { issues };
    return {
      version: 1,
      vendor: "fieldgate",
      validate: (data) => after(this.#state.collide(data, true), result),
    };
  }
}

/** What an interaction is made of. Throws for anything else. */
export function stateOf(interaction: unknown): InteractionState {
  return ModelInteraction.stateOf(interaction);
}
