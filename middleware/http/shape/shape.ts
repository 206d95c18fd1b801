// A shape, resolved for one scope.
import { type Field, isBlueprint, toList } from "../../../src/adapter/index.js";
import { allow, type AnyModel, model } from "../../../src/index.js";
import { isModel } from "../options.js";
import { type RouteModel, routeModel, type Scope } from "../route-model.js";
import type { OpenBlueprints } from "./types.js";

export interface ModelShape {
  readonly kind: "record" | "list";
  readonly model: RouteModel;
}

export interface ObjectShape {
  readonly kind: "object";
  /** All its keys, in the order that they were written. */
  readonly keys: readonly string[];
  readonly shapes: ReadonlyMap<string, RouteShape>;
  /** Its blueprints, as one model that is open to everyone. */
  readonly blueprints: RouteModel | undefined;
}

export type RouteShape = ModelShape | ObjectShape;

/** The scopes that the parts of a shape are collided in. */
export interface Scoping {
  readonly scoped: (model: AnyModel) => RouteModel;
  /** The scope of a response. Without one, blueprints are collided as on create. */
  readonly readScope?: Scope;
}

/** Blueprints as a model that is open to everyone. It has a response's scopes, so that they reach what a ref leads to. */
export function openModel(name: string, blueprints: OpenBlueprints, readScope?: Scope): RouteModel {
  const custom = toList(readScope ?? []).filter((scope) => scope !== "read");
  const scopes = Object.fromEntries(custom.map((scope) => [scope, "read" as const]));
  const made = model({ name, scopes, policies: [allow("*")], blueprints });
  return readScope ? routeModel(made, readScope, "read") : routeModel(made, "create", "create");
}

/** `given` has passed `checkShape`. `name` is for messages, such as `guard(User).body`. */
export function resolveShape(given: unknown, name: string, scoping: Scoping): RouteShape {
  if (isModel(given)) return { kind: "record", model: scoping.scoped(given) };
  if (Array.isArray(given)) return { kind: "list", model: scoping.scoped(given[0] as AnyModel) };
  const parts = Object.entries(given as object);
  const blueprints = parts.filter(([, part]) => isBlueprint(part));
  const shapes = parts.filter(([, part]) => !isBlueprint(part));
  return {
    kind: "object",
    keys: parts.map(([key]) => key),
    shapes: new Map(shapes.map(([key, part]) => [key, resolveShape(part, `${name}.${key}`, scoping)])),
    blueprints:
      blueprints.length > 0 ? openModel(name, Object.fromEntries(blueprints), scoping.readScope) : undefined,
  };
}

/** The records and the lists in a shape. */
export function modelShapesIn(shape: RouteShape): ModelShape[] {
  return shape.kind === "object" ? [...shape.shapes.values()].flatMap(modelShapesIn) : [shape];
}

/** Whether any field of a shape's models and blueprints passes a test. */
export function hasField(shape: RouteShape, test: (field: Field) => boolean): boolean {
  if (shape.kind !== "object") return shape.model.definition.fields.some(test);
  const inner = [...shape.shapes.values()];
  return !!shape.blueprints?.definition.fields.some(test) || inner.some((each) => hasField(each, test));
}

/** The models in a shape as it was written. */
export function modelsIn(given: unknown): AnyModel[] {
  if (isModel(given)) return [given];
  return isBlueprint(given) ? [] : Object.values(given as object).flatMap(modelsIn);
}
