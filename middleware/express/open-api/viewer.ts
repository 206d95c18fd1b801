import { InteractionState } from "../../../src/api/interaction.js";
import type { ActorInput } from "../../../src/definition/hook.js";
import { Catalog } from "../../../src/inspect/schema/catalog.js";
import { isEverOpen } from "../../../src/inspect/schema/outlook.js";
import type { Route, Use } from "../route.js";

export const SCHEMAS_AT = "#/components/schemas/";

/** The actor whom a document is for, and the schemas that have been written for it. */
export class Viewer {
  readonly catalog = new Catalog(SCHEMAS_AT);
  readonly #actor: ActorInput;

  constructor(actor: ActorInput) {
    this.#actor = actor;
  }

  interact(
    { definition, scope }: Pick<Use, "definition" | "scope">,
    unauthorized?: Route["unauthorized"],
  ): InteractionState {
    return new InteractionState(definition, { actor: this.#actor, scope, unauthorized });
  }

  /** Whether there is any record for which this use is open to the actor. */
  may(use: Use): boolean {
    return isEverOpen(this.interact(use).terms.plan);
  }
}
