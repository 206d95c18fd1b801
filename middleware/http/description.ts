// What is known about the middleware and the routers that guards have made.
import type { Endpoint } from "./resource/resource.js";
import type { Route } from "./route.js";

export type Description =
  | { readonly kind: "guard"; readonly route: Route }
  | { readonly kind: "resource"; readonly endpoints: readonly Endpoint[] };

const descriptions = new WeakMap<object, Description>();

export function described<Handler extends object>(handler: Handler, description: Description): Handler {
  descriptions.set(handler, description);
  return handler;
}

/** Undefined for anything that is neither a guard nor a resource. */
export function descriptionOf(handler: unknown): Description | undefined {
  return descriptions.get(handler as object);
}
