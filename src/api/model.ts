import type { Blueprints } from "../definition/blueprint-types.js";
import { define } from "../model/define.js";
import { attachDefinition, type ModelOptions as ErasedOptions } from "../model/definition.js";
import { extendOptions, pickOptions } from "../model/derive.js";
import { recordKind } from "../structures/record.js";
import { ModelInteraction } from "./interaction.js";
import type { InteractionOptions } from "./interaction-types.js";
import type { CustomScopes, Model, ModelOptions, Using } from "./model-types.js";

function makeModel(options: ErasedOptions): object {
  const definition = define(options, recordKind);
  const made = Object.freeze({
    name: definition.name,
    interact: (given: InteractionOptions) => new ModelInteraction(definition, given),
    extend: (added: Partial<ErasedOptions>) => makeModel(extendOptions(definition, added)),
    pick: (names: readonly string[]) => makeModel(pickOptions(definition, names)),
  });
  attachDefinition(made, definition);
  return made;
}

/**
 * Checks a whole definition and returns an immutable model. Throws a `DefinitionError` that lists every mistake.
 *
 * @example
 * const Note = model({
 *   name: "Note",
 *   relations: { author: ownedBy("authorId") },
 *   policies: [allow("authenticated", "create"), allow("author")],
 *   blueprints: { authorId: string({ fixed: ({ actor }) => actor.id }), text: string({ required: true }) },
 * });
 */
export function model<
  Parts extends Blueprints,
  const Role extends string = never,
  const RelationName extends string = never,
  const Scopes extends CustomScopes = {},
  Row = unknown,
>(
  options: ModelOptions<NoInfer<Parts>, Role, RelationName, Scopes, Row> & {
    readonly name: string;
    readonly blueprints: Parts & Using<Parts, Role | RelationName, Scopes>;
  },
): NoInfer<Model<Parts, Role | RelationName, Scopes>> {
  return makeModel(options as ErasedOptions) as Model<Parts, Role | RelationName, Scopes>;
}
