// Tells a JSON scalar, which sends whatever it is given, from one for a point or a price, which picks its keys.
import type { GraphQLScalarType } from "graphql";
import { type Fields, isObject } from "../../../src/adapter/index.js";

const PROBE = "keyThatNoScalarKnows";

/** A value with one more key in each object that can be reached from it, also through a method such as `toJSON`. */
function withProbes(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withProbes);
  if (!isObject(value) || value instanceof Date || ArrayBuffer.isView(value)) return value;
  const partAt = (key: string | symbol): unknown => {
    const part: unknown = Reflect.get(value, key);
    if (typeof part !== "function" || key === "constructor") return withProbes(part);
    return (...given: unknown[]) => withProbes(part.apply(value, given));
  };
  return new Proxy<Fields>(
    { ...value, [PROBE]: PROBE },
    {
      get: (_copy, key) => (key === PROBE ? PROBE : partAt(key)),
      has: (_copy, key) => key === PROBE || key in value,
      getPrototypeOf: () => Object.getPrototypeOf(value) as object | null,
    },
  );
}

/** Whether a key that a scalar cannot know changes what it sends of a value. Undefined if it refuses the value. */
export function showsEveryKey(type: GraphQLScalarType, value: unknown): boolean | undefined {
  const sentFor = (given: unknown): string | undefined => JSON.stringify(type.serialize(given));
  try {
    const sent = sentFor(value);
    return sent === undefined ? undefined : sent !== sentFor(withProbes(value));
  } catch {
    return undefined;
  }
}
