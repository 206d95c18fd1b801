import { InteractionState } from "../api/interaction.js";
import type { InteractionOptions } from "../api/interaction-types.js";
import type { Field } from "../definition/field.js";
import type { ActorInput } from "../definition/hook.js";
import { Catalog } from "../inspect/schema/catalog.js";
import { type JsonSchema, valuesOf } from "../inspect/schema/keywords.js";
import { isEverOpen } from "../inspect/schema/outlook.js";
import type { Definition } from "../model/definition.js";

interface ScopedModel extends Pick<InteractionOptions, "scope" | "unauthorized" | "stored"> {
  readonly definition: Definition;
}

/** The JSON Schemas of one document, as one actor sees its models. No hook runs. */
export class ActorSchemas {
  readonly #catalog: Catalog;
  readonly #actor: ActorInput;

  /** `prefix` is the address under which the document keeps its named schemas. */
  constructor(actor: ActorInput, prefix: string | Catalog) {
    this.#catalog = typeof prefix === "string" ? new Catalog(prefix) : prefix;
    this.#actor = actor;
  }

  get isForStranger(): boolean {
    return this.#actor == null;
  }

  /** The same document, for the parts of it that another actor sees. */
  as(actor: ActorInput): ActorSchemas {
    return new ActorSchemas(actor, this.#catalog);
  }

  /** The schemas that `refTo` and `add` have named so far. */
  get named(): Record<string, JsonSchema> {
    return this.#catalog.schemas;
  }

  /** Names a schema that is no model's. Call it first, while the name is free. */
  add(name: string, schema: JsonSchema): void {
    this.#catalog.add(name, schema);
  }

  /** Whether some record is open to the actor's roles. A closed model must be left out of the document. */
  isEverOpen(model: ScopedModel): boolean {
    return isEverOpen(this.#interact(model).terms.plan);
  }

  /** Whether the actor's roles open every record. */
  isAlwaysOpen(model: ScopedModel): boolean {
    return this.#interact(model).terms.plan.verdicts[0]!.visible === true;
  }

  /** The schema of a record, written out. */
  inline(model: ScopedModel): JsonSchema {
    return this.#catalog.inline(this.#interact(model));
  }

  /** A `$ref` to the schema of a record. */
  refTo(model: ScopedModel): JsonSchema {
    return this.#catalog.refTo(this.#interact(model));
  }

  /** Each field that passes `canQuery`, with the schema of its values, by dotted path. */
  queryable(model: ScopedModel): Map<string, { scalar: Field; values: JsonSchema }> {
    return new Map(
      Array.from(this.#interact(model).queryables, ([path, { scalar }]) => [
        path,
        { scalar, values: valuesOf(scalar) },
      ]),
    );
  }

  #interact({ definition, scope, unauthorized, stored }: ScopedModel): InteractionState {
    return new InteractionState(definition, { actor: this.#actor, scope, unauthorized, stored });
  }
}
