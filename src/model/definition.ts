import type { Blueprints } from "../definition/blueprint-types.js";
import type { Field, Options } from "../definition/field.js";
import type { AnyRelation } from "../definition/relations.js";
import type { BaseScope } from "../definition/scopes.js";

/** The options of `model`, with their types erased. */
export interface ModelOptions extends Pick<Options, "policies" | "validators"> {
  readonly name: string;
  readonly roles?: readonly string[];
  readonly inherits?: Readonly<Record<string, readonly string[]>>;
  readonly relations?: Readonly<Record<string, AnyRelation>>;
  readonly scopes?: Readonly<Record<string, BaseScope>>;
  readonly blueprints: Blueprints;
}

/** The names that a model's policies may use. */
export interface Vocabulary {
  /** Each declared role, with all the roles that holding it gives, itself included. */
  readonly roles: ReadonlyMap<string, ReadonlySet<string>>;
  readonly relations: ReadonlyMap<string, AnyRelation>;
  /** Each scope, built in or custom, with its base. */
  readonly scopes: ReadonlyMap<string, BaseScope>;
}

/** A model as the library sees it: checked, with its blueprints laid out as fields. */
export interface Definition extends Vocabulary {
  readonly name: string;
  readonly options: ModelOptions;
  /** The record, as a container whose policies and validators are the model's. */
  readonly root: Field;
  /** Every field, the root first, structures before their parts. */
  readonly fields: readonly Field[];
  /** Where its plans are kept. Every interaction looks here, so it is a property and no map. */
  planCache: unknown;
}

/** The role of every actor but a stranger. */
export const AUTHENTICATED = "authenticated";

const definitions = /* @__PURE__ */ new WeakMap<object, Definition>();

export function attachDefinition(model: object, definition: Definition): void {
  definitions.set(model, definition);
}

/** Undefined for anything that is not a model. */
export function definitionOf(model: unknown): Definition | undefined {
  return definitions.get(model as object);
}
