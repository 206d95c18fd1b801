// How a wrapper and a guarded schema know of each other.
import type { GraphQLResolveInfo } from "graphql";
import type { Definition } from "../../../src/adapter/index.js";
import type { Resolver } from "../types.js";
import type { Wrapping } from "./wrapping.js";

const marks = /* @__PURE__ */ new WeakMap<object, readonly Wrapping[]>();

/** The mark is the function's prototype, which survives the `bind` that `makeExecutableSchema` does. */
export function marked(resolver: Resolver, wrappings: readonly Wrapping[]): Resolver {
  const mark = Object.create(Function.prototype) as object;
  marks.set(mark, wrappings);
  return Object.setPrototypeOf(resolver, mark) as Resolver;
}

/** The wrappers around a resolver, from the outside in. */
export function wrappingsOn(resolver: Resolver | undefined): readonly Wrapping[] {
  return (resolver && marks.get(Object.getPrototypeOf(resolver) as object)) ?? [];
}

/** One call of a resolver by a guarded schema, which will judge the result. */
export interface Call {
  /** The models that will judge it. */
  readonly models: ReadonlySet<Definition>;
  /** Each wrapper that the call passes through adds itself, also one that another function hides. */
  readonly wrappings: Wrapping[];
}

const calls = /* @__PURE__ */ new WeakMap<object, Call>();

export function announceCall({ path }: GraphQLResolveInfo, models: Call["models"]): Call {
  const call: Call = { models, wrappings: [] };
  calls.set(path, call);
  return call;
}

export function announcedCall({ path }: GraphQLResolveInfo): Call | undefined {
  return calls.get(path);
}
