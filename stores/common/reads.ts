import { type Definition, type Reads, readsOf } from "../../src/adapter/index.js";

type Purpose = Parameters<typeof readsOf>[1];

const known = new WeakMap<Definition, Partial<Record<Purpose, ReturnType<typeof readsOf>>>>();

/** `readsOf`, worked out once for each model. */
export function readsFor(definition: Definition, purpose: Purpose): ReturnType<typeof readsOf> {
  if (!known.has(definition)) known.set(definition, {});
  return (known.get(definition)![purpose] ??= readsOf(definition, purpose));
}

export function mergeReads(left: Reads, right: Reads): Reads {
  const merged = new Map(left);
  for (const [key, inside] of right) merged.set(key, mergeReads(merged.get(key) ?? new Map(), inside));
  return merged;
}
