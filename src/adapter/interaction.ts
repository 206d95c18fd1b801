import { type InteractionState, ModelInteraction, stateOf } from "../api/interaction.js";
import type { Interaction, InteractionOptions } from "../api/interaction-types.js";
import type { Terms } from "../collide/terms.js";
import type { Definition } from "../model/definition.js";
import type { Queryable } from "../plan/queries.js";
import type { Collision } from "../result/collision.js";
import type { Messages } from "../result/issue.js";
import { after, type Eventually } from "../support/eventually.js";
import { isClosed } from "./closed.js";

export type { Queryable };

/** What only a host or a store can tell a collide. */
type Additions = Pick<Terms, "isImplied" | "loadLinked">;

const BUILT_IN: Messages = () => undefined;

/** An interaction for an adapter. Each answer is a promise only if a hook or a relation returned one. */
export class AdapterInteraction {
  /** As users know it. It shares the answers of relations with this one. */
  readonly interaction: Interaction;
  readonly #state: InteractionState;

  constructor(definition: Definition, options: InteractionOptions) {
    this.interaction = new ModelInteraction(definition, options) as Interaction;
    this.#state = stateOf(this.interaction);
  }

  collide(data: unknown, additions?: Additions, messages?: Messages): Eventually<Collision> {
    const { terms } = this.#state;
    return this.#state.collide(data, true, additions ? { ...terms, ...additions } : terms, messages);
  }

  /** As `collide`, with the built-in messages, for an adapter that words an issue once it knows its whole path. */
  collideUnworded(data: unknown, additions?: Additions): Eventually<Collision> {
    return this.collide(data, additions, BUILT_IN);
  }

  /** Whether the model is closed to the actor in this scope, whatever the record. No hook runs. */
  isClosed(): boolean {
    const { plan, actor } = this.#state.terms;
    return isClosed(plan, actor);
  }

  /** Whether `isHidden` would be true of every record, so that none needs loading. */
  hidesEveryRecord(): boolean {
    return this.isClosed() && isClosed(this.#state.readPlan, this.#state.terms.actor);
  }

  /** Whether the actor may do to `existing` what the scope says. Without one, every relation is unknown. */
  can(): Eventually<boolean> {
    return after(this.#state.view(true), ([record]) => record.visible);
  }

  /** Whether the actor can neither act on `existing` nor see it, so that it must pass for missing. */
  isHidden(): Eventually<boolean> {
    const state = this.#state;
    return after(
      this.can(),
      (can) => !can && after(state.view(true, state.readPlan), ([read]) => !read.visible),
    );
  }

  /** The fields that pass `canQuery`, by dotted path. */
  get queryables(): ReadonlyMap<string, Queryable> {
    return this.#state.queryables;
  }
}
