import {
  baseOf,
  type BaseScope,
  type Definition,
  definitionOf,
  type Report,
  scopesIn,
  toList,
} from "../../src/adapter/index.js";
import type { AnyModel } from "../../src/index.js";

export type Scope = string | readonly string[];

/** A model, and the scope that it is collided in. */
export interface RouteModel {
  readonly model: AnyModel;
  readonly definition: Definition;
  readonly scope: Scope;
  readonly base: BaseScope;
}

/** A scope that the model lacks counts as its base, as it does behind a ref. */
export function routeModel(model: AnyModel, scope: Scope, base: BaseScope): RouteModel {
  const definition = definitionOf(model)!;
  const scopes = scopesIn(definition, toList(scope), base);
  return { model, definition, base, scope: typeof scope === "string" ? scopes[0]! : scopes };
}

/** The base that scopes share in the first of `models` that has each of them. */
export function baseAmong(scope: Scope, models: readonly AnyModel[], report: Report): BaseScope | undefined {
  const known = new Map(models.toReversed().flatMap((model) => [...definitionOf(model)!.scopes]));
  return baseOf(known, scope, report);
}
