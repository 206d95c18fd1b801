import { stateOf } from "../../api/interaction.js";
import type { Interaction } from "../../api/interaction-types.js";
import { Catalog } from "./catalog.js";
import type { JsonSchema } from "./keywords.js";

/**
 * The JSON Schema, draft 2020-12, of one record as an interaction's actor reads it or may send it. Closed
 * fields are absent, and a field that depends on a relation is there and optional. No hook runs.
 *
 * @example toJsonSchema(User.interact({ actor, scope: "create" }))
 */
export function toJsonSchema(interaction: Interaction): JsonSchema {
  const state = stateOf(interaction);
  const catalog = new Catalog("#/$defs/");
  const top = catalog.top(state);
  const { schemas } = catalog;
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: state.terms.plan.definition.name,
    ...top,
    ...(Object.keys(schemas).length > 0 && { $defs: schemas }),
  };
}
